#include "server/metrics.h"

#include <fmt/core.h>

namespace tarski {
namespace {

void WriteHeading(std::string& page, std::string_view name, std::string_view type, std::string_view help) {
  page += fmt::format("# HELP tarski_{0} {1}\n# TYPE tarski_{0} {2}\n", name, help, type);
}

}  // namespace

void WriteMetric(std::string& page, std::string_view name, std::string_view help, double value) {
  WriteHeading(page, name, name.ends_with("_total") ? "counter" : "gauge", help);
  page += fmt::format("tarski_{} {}\n", name, value);
}

void RequestMetrics::Record(std::string_view kind, const std::string& outcome, double seconds) {
  const std::lock_guard lock(mutex_);
  Tally& tally = by_kind_[kind];
  ++tally.outcomes[outcome];
  ++tally.count;
  tally.seconds += seconds;
  for (size_t i = 0; i < kBucketSeconds.size(); ++i) tally.at_most[i] += seconds <= kBucketSeconds[i];
}

void RequestMetrics::Write(std::string& page) const {
  const std::lock_guard lock(mutex_);
  WriteHeading(page, "requests_total", "counter", "Finished requests, by kind and outcome.");
  for (const auto& [kind, tally] : by_kind_) {
    for (const auto& [outcome, count] : tally.outcomes) {
      page += fmt::format("tarski_requests_total{{kind=\"{}\",outcome=\"{}\"}} {}\n", kind, outcome, count);
    }
  }
  WriteHeading(page, "request_seconds", "histogram", "How long requests took, queueing included.");
  for (const auto& [kind, tally] : by_kind_) {
    constexpr std::string_view kBucket = "tarski_request_seconds_bucket{{kind=\"{}\",le=\"{}\"}} {}\n";
    for (size_t i = 0; i < kBucketSeconds.size(); ++i) {
      page += fmt::format(kBucket, kind, kBucketSeconds[i], tally.at_most[i]);
    }
    page += fmt::format(kBucket, kind, "+Inf", tally.count);
    page += fmt::format("tarski_request_seconds_sum{{kind=\"{}\"}} {}\n", kind, tally.seconds);
    page += fmt::format("tarski_request_seconds_count{{kind=\"{}\"}} {}\n", kind, tally.count);
  }
}

}  // namespace tarski
