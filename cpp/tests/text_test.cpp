// Filters' text. tests/filters/test_core_text.py holds it to Python's reader.
#include <cstddef>
#include <cstdlib>
#include <string>

#include "acutance.h"
#include "core/decimal.h"
#include "core/filter_text.h"
#include "tests/harness.h"

namespace acutance::test {
namespace {

void expect_as_the_c_library(const std::string& text) {
  double value = -1;
  check(read_decimal(text.data(), text.data() + text.size(), value), "refused " + text);
  check(value == std::strtod(text.c_str(), nullptr), "misread " + text);
}

const Test decimals("numbers are rounded correctly", [] {
  for (const char* text :
       {"0", "-0.0", "+.5", "5.", "1E3", "0.1", "00120e-2", "9007199254740993", "9007199254740995",
        "9007199254740993.000000000000000000001", "1.7976931348623157e308", "1.8e308", "1e999",
        "4.9e-324", "2.4e-324", "2.5e-324", "2.2250738585072011e-308", "1e-99999999999"}) {
    expect_as_the_c_library(text);
  }
  expect_as_the_c_library("9007199254740993." + std::string(900, '0') + "1");
  Random random(1);
  for (int i = 0; i < 3000; ++i) {
    const int power = i % 10 == 0 ? random.below(660) - 350 : random.below(30) - 25;
    expect_as_the_c_library(std::to_string(random.next() >> random.below(60)) + "e" +
                            std::to_string(power));
  }
  for (const std::string text : {"", ".", "-", "e3", "1e", "1e+", "1.2.3", "1x", "nan", "0x10"}) {
    double value = 0;
    check(!read_decimal(text.data(), text.data() + text.size(), value), "took " + text);
  }
});

const Test faults("a fault in the text is named, with its place", [] {
  const auto expect = [](const std::string& text, TextFault fault, std::size_t place) {
    std::size_t at = 0;
    const char* found = acutance_text_fault(text.c_str(), &at);
    check(found != nullptr && found == std::string(describe(fault)), "another fault in " + text);
    check(at == place, "the fault is at " + std::to_string(at) + " in " + text);
  };
  expect("  ", TextFault::empty, 0);
  expect(std::string(10'001, 'a'), TextFault::too_long, 0);
  expect("rational herschel", TextFault::unknown_filter, 9);
  expect("rational:sigma=1", TextFault::unknown_setting, 9);
  expect("rational:amount=1,5", TextFault::not_a_pair, 18);
  expect("rational,amount=1", TextFault::not_a_pair, 0);
  expect("rational:g0=1,g0=1", TextFault::given_twice, 14);
  expect("laplacian:neighbours=6", TextFault::bad_value, 21);
  expect("gaussian:limit=1e999", TextFault::bad_value, 15);
  expect("rational matched:blur=1", TextFault::missing_setting, 9);
  expect("rational:light=dim", TextFault::bad_value, 15);
  check(acutance_text_fault(" Gaussian : sigma = 2 , limit=none\trational: ", nullptr) == nullptr,
        "good text has a fault");
});

}  // namespace
}  // namespace acutance::test
