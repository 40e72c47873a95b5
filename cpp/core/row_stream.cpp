#include "core/row_stream.h"

#include <algorithm>
#include <cassert>
#include <cstring>
#include <new>

namespace acutance {

RowStream::RowStream(const Plan& plan, Sweep sweep, int plane, Options options, Arena& scratch)
    : plane_(&plan.planes[plane]), peak_(plan.peak), is_sensor_(options.is_sensor) {
  int count = 0;
  for (const Step* step = sweep.first; step != sweep.end; step = step->next) {
    count += tracks_on(*step, plane) > 0 ? 1 : 0;
  }
  links_ = scratch.take_for<Link>(count);

  for (const Step* step = sweep.first; step != sweep.end; step = step->next) {
    if (tracks_on(*step, plane) == 0) continue;
    Link link{step, scratch.take_for<RowEngine>(tracks_on(*step, plane)), 0, 0, nullptr, 0};
    bool needs_rows_again = false;
    for (const Track* track = step->tracks; track != step->tracks + step->track_count; ++track) {
      if (track->plane != plane) continue;
      const RowEngine engine(*step, *track, options.count == 0 ? track->count : options.count,
                             plane_->height, scratch);
      if (link.engines != nullptr) new (link.engines + link.engine_count) RowEngine(engine);
      ++link.engine_count;
      needs_rows_again = needs_rows_again || track->pick != Pick::every;
    }
    // A later link's rows are also where the one before it writes.
    const bool is_first = link_count_ == 0;
    if (needs_rows_again && (!is_first || is_sensor_)) {
      link.kept_rows = std::min(step->delay + 1, plane_->height);
    } else if (!is_first) {
      link.kept_rows = 1;
    }
    link.kept = scratch.take_each(link.kept_rows, plane_->row_bytes);
    if (links_ != nullptr) new (links_ + link_count_) Link(link);
    ++link_count_;
  }
}

std::byte* RowStream::kept_row(const Link& link, int y) const {
  return link.kept + (static_cast<std::size_t>(y % link.kept_rows) * plane_->row_bytes);
}

void RowStream::start(int first, const std::byte* learnt) {
  learnt_ = learnt;
  next_ = first;
  for (working_ = link_count_; working_ > 0 && !is_sensor_; --working_) {
    const Step& last = *links_[working_ - 1].step;
    if (last.is_resting == nullptr || !last.is_resting(learnt + last.learnt_at)) break;
  }
  for (int i = working_ - 1; i >= 0; --i) {
    Link& link = links_[i];
    link.first = next_;
    for (int j = 0; j < link.engine_count; ++j) link.engines[j].start(link.first);
    next_ = std::max(link.first - link.step->delay, 0);
  }
}

int RowStream::delay() const {
  int total = 0;
  for (int i = 0; i < working_; ++i) total += links_[i].step->delay;
  return total;
}

int RowStream::push(const std::byte* pixels, const std::byte* again, std::byte* target,
                    const Upcoming& upcoming) {
  assert(has_work());
  const Link& link = links_[0];
  if (working_ > 1 || link.engine_count > 1 || link.kept_rows > 0) {
    return push_through_all(pixels, again, target, upcoming);
  }
  // The usual case, where a small core notices each instruction.
  const RowEngine::Context context{upcoming, learnt_for(link)};
  const int done = next_++ - link.step->delay;
  link.engines->feed(pixels, context);
  if (done < link.first) return -1;
  link.engines->emit(again, target, peak_, context);
  return done;
}

int RowStream::push_through_all(const std::byte* pixels, const std::byte* again, std::byte* target,
                                const Upcoming& upcoming) {
  const int height = plane_->height;
  int y = next_++;
  if (y < height && links_[0].kept_rows > 0) {
    std::memcpy(kept_row(links_[0], y), pixels, plane_->row_bytes);
  }

  for (int i = 0; i < working_; ++i) {
    const Link& link = links_[i];
    const int done = y - link.step->delay;
    if (done < height) {
      const RowEngine::Context context{upcoming, learnt_for(link)};
      const std::byte* input = y < height ? pixels : nullptr;
      for (int j = 0; j < link.engine_count; ++j) link.engines[j].feed(input, context);
      if (done < link.first) return -1;

      std::byte* output = i + 1 < working_ ? kept_row(links_[i + 1], done) : target;
      const std::byte* source = link.kept_rows > 0 ? kept_row(link, done) : again;
      for (int j = 0; j < link.engine_count; ++j) {
        link.engines[j].emit(source, output, peak_, context);
        source = output;  // a second track merges its samples into what the first has written
      }
      pixels = output;
    }
    y = done;
  }
  assert(y < height);
  return y;
}

}  // namespace acutance
