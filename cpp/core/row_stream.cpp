#include "core/row_stream.h"

#include <algorithm>
#include <cassert>
#include <cstring>
#include <new>

#include "core/build.h"
#include "core/light.h"

namespace acutance {
namespace {

const LinearLight* light_of(const Step& step) { return kHasFloatingPoint ? step.light : nullptr; }

}  // namespace

RowStream::RowStream(const Plan& plan, Sweep sweep, int plane, Options options, Arena& scratch)
    : plane_(&plan.planes[plane]),
      plane_index_(plane),
      peak_(plan.peak),
      is_sensor_(options.is_sensor) {
  int count = 0;
  for (const Step* step = sweep.first; step != sweep.end; step = step->next) {
    count += tracks_on(*step, plane) > 0 ? 1 : 0;
  }
  links_ = scratch.take_for<Link>(count);

  const Step* before = nullptr;
  for (const Step* step = sweep.first; step != sweep.end; step = step->next) {
    if (tracks_on(*step, plane) == 0) continue;
    const Link link = link_for(plan, *step, before, options.count, scratch);
    if (links_ != nullptr) new (links_ + link_count_) Link(link);
    ++link_count_;
    before = step;
  }
}

RowStream::Link RowStream::link_for(const Plan& plan, const Step& step, const Step* before,
                                    std::size_t count, Arena& scratch) const {
  Link link{};
  link.step = &step;
  link.engines = scratch.take_for<RowEngine>(tracks_on(step, plane_index_));
  bool needs_rows_again = false;
  for (const Track* track = step.tracks; track != step.tracks + step.track_count; ++track) {
    if (track->plane != plane_index_) continue;
    const RowEngine engine(step, *track, count == 0 ? track->count : count, plane_->height,
                           scratch);
    if (link.engines != nullptr) new (link.engines + link.engine_count) RowEngine(engine);
    ++link.engine_count;
    needs_rows_again = needs_rows_again || track->pick != Pick::every;
  }

  const LinearLight* light = light_of(step);
  link.row_bytes = (light == nullptr ? plan : light->plan()).planes[plane_index_].row_bytes;
  if (light != nullptr) {
    link.enters_light = before == nullptr || before->light != light;
    link.in_light = scratch.take(link.row_bytes, kAlignment);
  }
  // A later link's rows are also where the one before it writes.
  const bool is_own_copy = before != nullptr || light != nullptr;
  if (needs_rows_again && (is_own_copy || is_sensor_)) {
    link.kept_rows = std::min(step.delay + 1, plane_->height);
  } else if (is_own_copy) {
    link.kept_rows = 1;
  }
  link.kept = scratch.take_each(link.kept_rows, link.row_bytes);
  return link;
}

std::byte* RowStream::kept_row(const Link& link, int y) {
  return link.kept + (static_cast<std::size_t>(y % link.kept_rows) * link.row_bytes);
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
  for (int i = 0; i < working_; ++i) {
    const Link& link = links_[i];
    const int done = y - link.step->delay;
    if (done < height) {
      const std::byte* input = y < height ? take_in(link, pixels, y) : nullptr;
      for (int j = 0; j < link.engine_count; ++j) {
        link.engines[j].feed(input, {upcoming, learnt_for(link)});
      }
      if (done < link.first) return -1;
      pixels = give_out(i, again, target, done, upcoming);
    }
    y = done;
  }
  assert(y < height);
  return y;
}

// Gives row `y` in the form that the link loads, having kept it if the link keeps rows.
const std::byte* RowStream::take_in(const Link& link, const std::byte* pixels, int y) const {
  if (link.kept_rows == 0) return pixels;
  std::byte* kept = kept_row(link, y);
  if (kHasFloatingPoint && link.enters_light) {
    link.step->light->to_light(plane_index_, pixels, kept);
  } else if (pixels != kept) {
    std::memcpy(kept, pixels, link.row_bytes);
  }
  return kept;
}

// Makes a link's row `y`, in the form that comes between it and the next, and says where it is.
const std::byte* RowStream::give_out(int index, const std::byte* again, std::byte* target, int y,
                                     const Upcoming& upcoming) const {
  const Link& link = links_[index];
  const Link* following = index + 1 < working_ ? &links_[index + 1] : nullptr;
  if (following != nullptr) {
    // Samples on their way into light wait in a row that is free until that link writes.
    target = following->enters_light ? following->in_light : kept_row(*following, y);
  }
  const LinearLight* light = light_of(*link.step);
  const bool leaves_light =
      light != nullptr && (following == nullptr || following->step->light != light);

  std::byte* output = leaves_light ? link.in_light : target;
  const std::byte* source = link.kept_rows > 0 ? kept_row(link, y) : again;
  for (int j = 0; j < link.engine_count; ++j) {
    link.engines[j].emit(source, output, peak_, {upcoming, learnt_for(link)});
    source = output;  // a second track merges its samples into what the first has written
  }
  if (leaves_light) light->to_samples(plane_index_, output, target);
  return target;
}

}  // namespace acutance
