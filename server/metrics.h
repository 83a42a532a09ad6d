#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <string_view>

namespace tarski {

/// Appends a metric without labels, in Prometheus's text format. A name that ends in `_total` is a counter's.
void WriteMetric(std::string& page, std::string_view name, std::string_view help, double value);

/// Counts finished requests. Any thread may call it.
class RequestMetrics {
 public:
  /// `kind` must outlive this object. Both are the server's own words, never a user's.
  void Record(std::string_view kind, const std::string& outcome, double seconds);
  void Write(std::string& page) const;

 private:
  static constexpr std::array kBucketSeconds{0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0};

  struct Tally {
    std::map<std::string, uint64_t> outcomes;
    std::array<uint64_t, kBucketSeconds.size()> at_most{};
    uint64_t count = 0;
    double seconds = 0;
  };

  mutable std::mutex mutex_;
  std::map<std::string_view, Tally> by_kind_;
};

}  // namespace tarski
