// The GStreamer element: its properties, its errors, and when its video starts anew.
#include <gst/video/gstvideofilter.h>

#include <mutex>
#include <optional>
#include <string>

#include "acutance.h"
#include "plugins/gstreamer/caps.h"
#include "plugins/gstreamer/frames.h"
#include "plugins/video_filter.h"

using namespace acutance::plugins;

namespace {

enum Property : guint { kFilter = 1, kThreads };

struct State {
  // Any thread may set these.
  std::mutex mutex;
  std::string text = kDefaultText;
  guint threads = 0;
  bool has_changed = true;

  // The streaming thread's.
  std::optional<FrameSharpener> sharpener;
};

struct GstAcutance {
  GstVideoFilter parent;
  State* state;
};

struct GstAcutanceClass {
  GstVideoFilterClass parent;
};

}  // namespace

// NOLINTBEGIN: GLib's macro
G_DEFINE_TYPE(GstAcutance, gst_acutance, GST_TYPE_VIDEO_FILTER)
// NOLINTEND

namespace {

State& state_of(void* element) { return *static_cast<GstAcutance*>(element)->state; }

void set_property(GObject* object, guint id, const GValue* value, GParamSpec* /*spec*/) {
  State& state = state_of(object);
  const std::scoped_lock lock(state.mutex);
  if (id == kFilter) {
    const char* text = g_value_get_string(value);
    state.text = text == nullptr ? kDefaultText : text;
  } else {
    state.threads = g_value_get_uint(value);
  }
  state.has_changed = true;
}

void get_property(GObject* object, guint id, GValue* value, GParamSpec* /*spec*/) {
  State& state = state_of(object);
  const std::scoped_lock lock(state.mutex);
  if (id == kFilter) {
    g_value_set_string(value, state.text.c_str());
  } else {
    g_value_set_uint(value, state.threads);
  }
}

void finalize(GObject* object) {
  delete &state_of(object);
  G_OBJECT_CLASS(gst_acutance_parent_class)->finalize(object);
}

// No lock may be held: the application's handler may set a property at once.
void post_error(void* element, const std::string& reason) {
  gst_element_message_full(GST_ELEMENT(element), GST_MESSAGE_ERROR, GST_LIBRARY_ERROR,
                           GST_LIBRARY_ERROR_SETTINGS, g_utf8_make_valid(reason.c_str(), -1),
                           nullptr, __FILE__, GST_FUNCTION, __LINE__);
}

// Hands the properties to the sharpener. A property cannot refuse a value, so this is where a bad
// one becomes an error.
bool take_properties(void* element) {
  State& state = state_of(element);
  std::unique_lock lock(state.mutex);
  if (!state.has_changed) return true;
  const std::string fault = fault_in(state.text);
  if (!fault.empty()) {
    lock.unlock();
    post_error(element, "Bad filter: " + fault);
    return false;
  }
  if (state.sharpener) {
    state.sharpener->set(state.text, static_cast<int>(state.threads));
    state.has_changed = false;
  }
  return true;
}

gboolean start(GstBaseTransform* element) { return take_properties(element) ? TRUE : FALSE; }

gboolean stop(GstBaseTransform* element) {
  state_of(element).sharpener.reset();
  return TRUE;
}

gboolean set_info(GstVideoFilter* element, GstCaps* /*in_caps*/, GstVideoInfo* in,
                  GstCaps* /*out_caps*/, GstVideoInfo* out) {
  const bool keeps_size = in->width == out->width && in->height == out->height;
  gst_base_transform_set_in_place(GST_BASE_TRANSFORM(element), keeps_size ? TRUE : FALSE);
  State& state = state_of(element);
  state.sharpener.emplace();
  const std::scoped_lock lock(state.mutex);
  state.has_changed = true;
  return TRUE;
}

gboolean sink_event(GstBaseTransform* element, GstEvent* event) {
  State& state = state_of(element);
  const bool starts_anew =
      event->type == GST_EVENT_FLUSH_STOP || event->type == GST_EVENT_STREAM_START;
  if (starts_anew && state.sharpener) state.sharpener->reset();
  return GST_BASE_TRANSFORM_CLASS(gst_acutance_parent_class)->sink_event(element, event);
}

// A leaky queue marks a discontinuity at each frame that it drops, so that counts only where there
// are no times to go by. Unlike the transform, this also sees frames that are dropped for being
// late.
void before_transform(GstBaseTransform* element, GstBuffer* buffer) {
  State& state = state_of(element);
  const bool starts_anew = GST_BUFFER_IS_DISCONT(buffer) && !GST_BUFFER_PTS_IS_VALID(buffer);
  if (starts_anew && state.sharpener) state.sharpener->reset();
}

GstFlowReturn transform_frame(GstVideoFilter* element, GstVideoFrame* frame,
                              GstVideoFrame* result) {
  State& state = state_of(element);
  if (!state.sharpener) return GST_FLOW_NOT_NEGOTIATED;
  if (!take_properties(element)) return GST_FLOW_ERROR;
  const acutance_status status = state.sharpener->sharpen(*frame, *result);
  if (status == ACUTANCE_OK) return GST_FLOW_OK;
  post_error(element, std::string("Cannot sharpen: ") + acutance_message(status));
  return GST_FLOW_ERROR;
}

GstFlowReturn transform_frame_ip(GstVideoFilter* element, GstVideoFrame* frame) {
  return transform_frame(element, frame, frame);
}

void add_properties(GObjectClass* object) {
  // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange): they are flags
  const auto flags = static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
                                              GST_PARAM_MUTABLE_PLAYING);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, kFilter,
      g_param_spec_string("filter", "Filter",
                          "The filter as text, such as auto, auto:strength=0.5 or gaussian:sigma=2",
                          kDefaultText, flags));
  g_object_class_install_property(
      object, kThreads,
      g_param_spec_uint("threads", "Threads",
                        "The most threads to use; 0 chooses by the work and the cores", 0,
                        acutance::kMaxThreads, 0, flags));
}

void add_pads(GstElementClass* element) {
  GstCaps* caps = new_supported_caps();
  gst_element_class_add_pad_template(
      element, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template(
      element, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  gst_caps_unref(caps);
}

gboolean register_element(GstPlugin* plugin) {
  return gst_element_register(plugin, "acutance", GST_RANK_NONE, gst_acutance_get_type());
}

}  // namespace

static void gst_acutance_init(GstAcutance* self) { self->state = new State; }

static void gst_acutance_class_init(GstAcutanceClass* klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  add_properties(G_OBJECT_CLASS(klass));
  add_pads(GST_ELEMENT_CLASS(klass));
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(klass), "Acutance", "Filter/Effect/Video",
                                        "Sharpens and enlarges without noise or halos",
                                        "The Acutance authors");

  GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(klass);
  transform->start = start;
  transform->stop = stop;
  transform->sink_event = sink_event;
  transform->before_transform = before_transform;
  transform->transform_caps = transform_caps;
  transform->fixate_caps = fixate_caps;
  GST_VIDEO_FILTER_CLASS(klass)->transform_frame = transform_frame;
  GST_VIDEO_FILTER_CLASS(klass)->set_info = set_info;
  GST_VIDEO_FILTER_CLASS(klass)->transform_frame_ip = transform_frame_ip;
}

#define PACKAGE "acutance"
// NOLINTBEGIN: GStreamer's macro
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, acutance, "Sharpening for video",
                  register_element, ACUTANCE_VERSION, "MIT/X11", "Acutance",
                  "Unknown package origin")
// NOLINTEND
