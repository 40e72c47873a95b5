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

RowStream::RowStream(Sweep sweep, int plane, Options options, Arena& scratch)
    : plane_(plane), is_sensor_(options.is_sensor) {
  int count = 0;
  for (const Step* step = sweep.first; step != sweep.end; step = step->next) {
    count += tracks_on(*step, plane) > 0 ? 1 : 0;
  }
  links_ = scratch.take_for<Link>(count);

  const Step* before = nullptr;
  for (const Step* step = sweep.first; step != sweep.end; step = step->next) {
    if (tracks_on(*step, plane) == 0) continue;
    const Link link = link_for(*step, before, options.count, scratch);
    if (links_ != nullptr) new (links_ + link_count_) Link(link);
    ++link_count_;
    before = step;
  }
}

RowStream::Link RowStream::link_for(const Step& step, const Step* before, std::size_t count,
                                    Arena& scratch) const {
  Link link{};
  link.step = &step;
  link.engines = scratch.take_for<RowEngine>(tracks_on(step, plane_));
  bool needs_rows_again = false;
  for (const Step* own = &step; own != nullptr; own = own->beside()) {
    for (const Track* track = own->tracks; track != own->tracks + own->track_count; ++track) {
      if (track->plane != plane_) continue;
      const RowEngine engine(*own, *track, count == 0 ? track->count : count, scratch);
      if (link.engines != nullptr) new (link.engines + link.engine_count) RowEngine(engine);
      ++link.engine_count;
      needs_rows_again = needs_rows_again || track->pick != Pick::every;
    }
  }
  needs_rows_again = needs_rows_again && step.enlargement == nullptr;

  const LinearLight* light = light_of(step);
  link.row_bytes = (light == nullptr ? *step.input : light->geometry()).planes[plane_].row_bytes;
  if (light != nullptr) {
    link.enters_light = before == nullptr || before->light != light;
    link.in_light = scratch.take(link.row_bytes, kAlignment);
  }
  // A later link's rows are also where the one before it writes.
  const bool is_own_copy = before != nullptr || light != nullptr;
  if (needs_rows_again && (is_own_copy || is_sensor_)) {
    link.kept_rows = std::min(step.delay + 1, step.input->planes[plane_].height);
  } else if (is_own_copy) {
    link.kept_rows = 1;
  }
  link.kept = scratch.take_each(link.kept_rows, link.row_bytes);
  return link;
}

std::byte* RowStream::kept_row(const Link& link, int y) {
  return link.kept + (static_cast<std::size_t>(y % link.kept_rows) * link.row_bytes);
}

// The one that is level with the link's output row `y`.
int RowStream::input_row_of(const Link& link, int y) const {
  const Enlargement* enlargement = kHasFloatingPoint ? link.step->enlargement : nullptr;
  return enlargement == nullptr ? y : enlargement->rows[plane_].index(y);
}

void RowStream::start(int first, int end, const std::byte* state) {
  state_ = state;
  next_ = first;
  end_ = end;
  for (working_ = link_count_; working_ > 0 && !is_sensor_; --working_) {
    const Step& last = *links_[working_ - 1].step;
    if (last.is_resting == nullptr || !last.is_resting(state + last.state_at)) break;
  }
  for (int i = working_ - 1; i >= 0; --i) {
    Link& link = links_[i];
    link.due = next_;
    const int level = std::max(input_row_of(link, link.due), 0);
    for (int j = 0; j < link.engine_count; ++j) link.engines[j].start(level);
    next_ = std::max(level - link.step->delay, 0);
  }
  is_plain_ = working_ == 1 && links_->engine_count == 1 && links_->kept_rows == 0 &&
              links_->step->enlargement == nullptr;
}

void RowStream::push(const std::byte* pixels, const std::byte* again, TargetPlane target,
                     const Upcoming& upcoming) {
  assert(has_work());
  Link& link = links_[0];
  const int y = next_++;
  if (!is_plain_) {
    pass(0, pixels, y, {again, target, upcoming});
    return;
  }
  // The usual case, where a small core notices each instruction.
  const RowEngine::Context context{upcoming, state_for(link)};
  link.engines->feed(pixels, context);
  if (y - link.step->delay < link.due) return;
  const int due = link.due++;
  link.engines->emit(due, again, target.row(due), context);
}

// Feeds input row `y` to a link, and each row that this completes to the next link. The count goes
// on past the bottom, with no pixels, so that the later links finish too.
// NOLINTNEXTLINE(misc-no-recursion): as deep as the chain is long
void RowStream::pass(int index, const std::byte* pixels, int y, const Call& call) {
  Link& link = links_[index];
  const int height = link.step->input->planes[plane_].height;
  const int level = y - link.step->delay;
  if (level < height) {
    const std::byte* input = pixels == nullptr ? nullptr : take_in(link, pixels, y);
    for (int j = 0; j < link.engine_count; ++j) {
      link.engines[j].feed(input, {call.upcoming, state_for(link)});
    }
  }
  for (; due() < end_ && input_row_of(link, link.due) <= level; ++link.due) {
    const bool is_inside = link.due < link.step->output().planes[plane_].height;
    const std::byte* made = is_inside ? give_out(index, call) : nullptr;
    if (index + 1 < working_) pass(index + 1, made, link.due, call);
  }
}

// Gives row `y` in the form that the link loads, having kept it if the link keeps rows.
const std::byte* RowStream::take_in(const Link& link, const std::byte* pixels, int y) const {
  if (link.kept_rows == 0) return pixels;
  std::byte* kept = kept_row(link, y);
  if (kHasFloatingPoint && link.enters_light) {
    link.step->light->to_light(plane_, pixels, kept);
  } else if (pixels != kept) {
    std::memcpy(kept, pixels, link.row_bytes);
  }
  return kept;
}

// Makes a link's due row, in the form that comes between it and the next, and says where it is.
const std::byte* RowStream::give_out(int index, const Call& call) const {
  const Link& link = links_[index];
  const int y = link.due;
  const Link* following = index + 1 < working_ ? &links_[index + 1] : nullptr;
  std::byte* target = nullptr;
  if (following == nullptr) {
    target = call.target.row(y);
  } else {
    // Samples on their way into light wait in a row that is free until that link writes.
    target = following->enters_light ? following->in_light : kept_row(*following, y);
  }
  const LinearLight* light = light_of(*link.step);
  const bool leaves_light =
      light != nullptr && (following == nullptr || following->step->light != light);

  std::byte* output = leaves_light ? link.in_light : target;
  const std::byte* source = link.kept_rows > 0 ? kept_row(link, y) : call.again;
  if (link.step->enlargement != nullptr) source = output;  // its tracks write every sample
  for (int j = 0; j < link.engine_count; ++j) {
    link.engines[j].emit(y, source, output,
                         {call.upcoming, state_for(link), link.engines->result()});
    source = output;  // a second track merges its samples into what the first has written
  }
  if (leaves_light) light->to_samples(plane_, output, target);
  return target;
}

}  // namespace acutance
