#include "core/quota.h"

#include <algorithm>
#include <cstddef>
#include <fstream>
#include <string>

namespace acutance {
namespace {

// 0 for a file that is missing, and for "max" and -1, which mean no limit.
std::int64_t number_in(const std::string& path, int position = 0) {
  std::ifstream file(path);
  std::int64_t number = 0;
  for (int i = 0; i <= position; ++i) {
    if (!(file >> number)) return 0;
  }
  return std::max<std::int64_t>(number, 0);
}

// `limit_in` is given a group's folder, and whether that is of version 2.
template <class Limit>
std::int64_t lowest(const std::string& controller, Limit limit_in) {
  std::int64_t found = 0;
  std::ifstream memberships("/proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {  // number:controllers:group
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const std::string controllers = line.substr(first, second - first);
    const bool is_unified = controllers.empty();
    const bool has_it = ("," + controllers + ",").find("," + controller + ",") != std::string::npos;
    if (second == std::string::npos || !(is_unified || has_it)) continue;
    // Up to the top, where a container sees its own group, whatever that is called outside.
    const std::string top = "/sys/fs/cgroup/" + controllers;
    for (std::string folder = top + line.substr(second + 1); folder.size() >= top.size();
         folder.resize(folder.rfind('/'))) {
      const std::int64_t limit = limit_in(folder, is_unified);
      if (limit > 0 && (found == 0 || limit < found)) found = limit;
    }
  }
  return found;
}

}  // namespace

std::int64_t cpu_quota() {
  return lowest("cpu", [](const std::string& folder, bool is_unified) -> std::int64_t {
    const std::int64_t time = number_in(folder + (is_unified ? "/cpu.max" : "/cpu.cfs_quota_us"));
    const std::int64_t period =
        is_unified ? number_in(folder + "/cpu.max", 1) : number_in(folder + "/cpu.cfs_period_us");
    return period == 0 ? 0 : (time + period - 1) / period;
  });
}

std::int64_t memory_quota() {
  return lowest("memory", [](const std::string& folder, bool is_unified) {
    return number_in(folder + (is_unified ? "/memory.max" : "/memory.limit_in_bytes"));
  });
}

}  // namespace acutance
