// Usage: core_tests [--require TIER]... [--lack TIER]... [--skip TIER]... [--only TEXT]
#include <algorithm>
#include <cstdio>
#include <ctime>
#include <exception>
#include <iterator>
#include <string>
#include <vector>

#include "tests/harness.h"

namespace acutance::test {
namespace {

const Test* first_test = nullptr;

std::vector<Tier> chosen_tiers;

auto find_tier(const std::string& name) {
  return std::find_if(chosen_tiers.begin(), chosen_tiers.end(),
                      [&](Tier tier) { return name == name_of(tier); });
}

int run_tests(const std::string& only) {
  int passed = 0;
  int failed = 0;
  for (const Test* test = first_test; test != nullptr; test = test->next) {
    if (std::string(test->name).find(only) == std::string::npos) continue;
    try {
      const std::clock_t start = std::clock();
      test->body();
      std::printf("ok %5.1f s  %s\n", static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC,
                  test->name);
      ++passed;
    } catch (const std::exception& failure) {
      std::printf("FAIL        %s\n            %s\n", test->name, failure.what());
      ++failed;
    }
    std::fflush(stdout);
  }
  std::printf("%d passed, %d failed\n", passed, failed);
  return failed == 0 && passed > 0 ? 0 : 1;
}

int run(const std::vector<std::string>& arguments) {
  std::string only;
  std::copy_if(std::begin(kTiers), std::end(kTiers), std::back_inserter(chosen_tiers),
               is_available);
  check(arguments.size() % 2 == 0, "each option takes a value");
  for (std::size_t i = 0; i < arguments.size(); i += 2) {
    const std::string& option = arguments[i];
    const std::string& value = arguments[i + 1];
    const bool has_tier = find_tier(value) != chosen_tiers.end();
    if (option == "--require" || option == "--skip") {
      check(has_tier, "the tier is not available: " + value);
      if (option == "--skip") chosen_tiers.erase(find_tier(value));
    } else if (option == "--lack") {
      check(!has_tier, "the tier should not be available: " + value);
    } else {
      check(option == "--only", "unknown option: " + option);
      only = value;
    }
  }
  std::printf("tiers:");
  for (const Tier tier : tiers()) std::printf(" %s", name_of(tier));
  std::printf("\n");
  std::fflush(stdout);
  return run_tests(only);
}

}  // namespace

Test::Test(const char* test_name, void (*test_body)()) noexcept
    : name(test_name), body(test_body), next(first_test) {
  first_test = this;
}

const std::vector<Tier>& tiers() { return chosen_tiers; }

}  // namespace acutance::test

int main(int argc, char** argv) {
  try {
    return acutance::test::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
