// Reads numbers alike in every locale. `std::from_chars` would need the C++ runtime.
#pragma once

namespace acutance {

// Reads all from `first` up to `end` as a decimal number, such as -1.5e3. It rounds correctly, as
// Python does; so a number too large gives infinity. False if it is not one.
bool read_decimal(const char* first, const char* end, double& value);

}  // namespace acutance
