#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace tarski {
namespace drawing {
struct Script;
}
namespace v1 {
class Error;
class GraphPart;
class LoadSummary;
class Plan;
class RunRequest;
class RunSummary;
class SchemaReply;
class Value;
}  // namespace v1

using Json = nlohmann::json;

/// Values are spelled as by `tarski query --format json`.
Json ToJson(const v1::Value& value);
Json ToJson(const v1::Plan& plan);
Json ToJson(const v1::RunSummary& summary);
Json ToJson(const v1::SchemaReply& schema);
Json ToJson(const v1::LoadSummary& summary);
Json ToJson(const v1::Error& error);
Json ToJson(const drawing::Script& script);

/// The first `most` nodes or edges of a part as a table; null for a part of another kind.
Json PreviewOf(const v1::GraphPart& part, size_t most);

/// Bytes that are not UTF-8 become U+FFFD.
std::string Dump(const Json& json);

/// Reads the body of /api/query. Throws Error, naming the field, for whatever it does not expect.
void ReadRunRequest(std::string_view body, v1::RunRequest& request);

}  // namespace tarski
