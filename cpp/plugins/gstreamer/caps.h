// The sizes that the element offers: its input's own first, and then any up to 16 times that.
#pragma once

#include <gst/base/gstbasetransform.h>

namespace acutance::plugins {

// As GstBaseTransform's methods of these names.
GstCaps* transform_caps(GstBaseTransform* element, GstPadDirection direction, GstCaps* caps,
                        GstCaps* filter);
GstCaps* fixate_caps(GstBaseTransform* element, GstPadDirection direction, GstCaps* caps,
                     GstCaps* other);

}  // namespace acutance::plugins
