// What the JSON API receives.
#include <nlohmann/json.hpp>

#include "algebra/error.h"
#include "algebra/value.h"
#include "server/web/json_forms.h"
#include "tarski/v1/script.pb.h"

namespace tarski {
namespace {

/// Room for the longest script. A body's tree is many times its size, and is built before the request is admitted.
constexpr size_t kMaxBodyBytes = size_t{20} << 20;
constexpr size_t kMaxItems = 1'000'000;
constexpr size_t kMaxDepth = kMaxTupleDepth + 4;

[[noreturn]] void Refuse(const std::string& message) { throw Error(ErrorCode::kInvalid, message); }

void RequireModest(std::string_view body) {
  if (body.size() > kMaxBodyBytes) throw Error(ErrorCode::kExhausted, "the body is larger than 20 MiB");
  size_t depth = 0;
  size_t items = 0;
  bool quoted = false;
  for (size_t i = 0; i < body.size(); ++i) {
    const char c = body[i];
    if (c == '"') quoted = !quoted;
    if (quoted) {
      if (c == '\\') ++i;
      continue;
    }
    if (c == '[' || c == '{') ++depth;
    if ((c == ']' || c == '}') && depth > 0) --depth;
    if (c == '[' || c == '{' || c == ',') ++items;
    if (depth > kMaxDepth) Refuse("the body is nested too deeply");
    if (items > kMaxItems) throw Error(ErrorCode::kExhausted, "the body holds more than a million values");
  }
}

Json Parse(std::string_view body) {
  RequireModest(body);
  try {
    return Json::parse(body);
  } catch (const Json::exception& failure) {
    const std::string_view what = failure.what();
    Refuse("the body is not JSON: " + std::string(what.substr(what.find(' ') + 1)));
  }
}

void ReadValue(const Json& json, const std::string& name, v1::Value& value);

void ReadList(const Json& json, const std::string& name, v1::ValueList& list) {
  for (const Json& item : json) ReadValue(item, name, *list.add_values());
}

/// `{"date": ...}`, `{"object": ...}` or `{"set": ...}`; false for anything else.
bool ReadTagged(const Json& json, const std::string& name, v1::Value& value) {
  if (!json.is_object() || json.size() != 1) return false;
  const std::string& tag = json.begin().key();
  const Json& content = json.front();
  if (tag == "set" && content.is_array()) {
    ReadList(content, name, *value.mutable_set());
    return true;
  }
  if (!content.is_string()) return false;
  const auto& text = content.get_ref<const std::string&>();
  if (const std::optional<int32_t> days = ParseDate(text); tag == "date" && days) {
    value.set_date(*days);
    return true;
  }
  const size_t hash = text.find('#');
  if (tag != "object" || hash == std::string::npos) return false;
  value.mutable_object()->set_class_name(text.substr(0, hash));
  value.mutable_object()->set_key(text.substr(hash + 1));
  return true;
}

void ReadValue(const Json& json, const std::string& name, v1::Value& value) {
  if (json.is_boolean()) {
    value.set_boolean(json.get<bool>());
  } else if (json.is_number_integer()) {
    if (json.is_number_unsigned() && json.get<uint64_t>() > INT64_MAX)
      Refuse("the parameter $" + name + " overflows 64 bits");
    value.set_integer(json.get<int64_t>());
  } else if (json.is_number()) {
    value.set_real(json.get<double>());
  } else if (json.is_string()) {
    value.set_text(json.get<std::string>());
  } else if (json.is_array()) {
    ReadList(json, name, *value.mutable_tuple());
  } else if (!json.is_null() && !ReadTagged(json, name, value)) {
    Refuse("the parameter $" + name +
           R"( holds an object that is not like {"date": "1997-03-24"}, {"object": "Person#42"} or {"set": [1, 2]})");
  }
}

/// One field of the body, which is read as one type or refused.
struct Field {
  const Json& Require(bool fits, const char* type) const {
    if (!fits) Refuse("`" + name + "` must be " + type);
    return json;
  }
  std::string text() const { return Require(json.is_string(), "a string").get<std::string>(); }
  bool flag() const { return Require(json.is_boolean(), "true or false").get<bool>(); }
  uint64_t count() const { return Require(json.is_number_unsigned(), "a whole number, 0 or more").get<uint64_t>(); }
  const Json::object_t& members() const {
    return Require(json.is_object(), "an object").get_ref<const Json::object_t&>();
  }

  const std::string& name;
  const Json& json;
};

void ReadField(const Field& field, v1::RunRequest& request) {
  v1::RunOptions& options = *request.mutable_options();
  if (field.name == "script") {
    request.set_script(field.text());
  } else if (field.name == "parameters") {
    for (const auto& [name, json] : field.members()) ReadValue(json, name, (*request.mutable_parameters())[name]);
  } else if (field.name == "literal_parameters") {
    for (const auto& [name, json] : field.members())
      (*request.mutable_literal_parameters())[name] = Field{name, json}.text();
  } else if (field.name == "max_rows") {
    options.set_max_rows(field.count());
  } else if (field.name == "timeout_ms") {
    options.set_timeout_ms(field.count());
  } else if (field.name == "required_version") {
    options.set_required_version(field.count());
  } else if (field.name == "request_id") {
    options.set_request_id(field.text());
  } else if (field.name == "dry_run") {
    options.set_dry_run(field.flag());
  } else if (field.name == "read_only") {
    options.set_read_only(field.flag());
  } else {
    // A misspelt `dry_run` must not commit.
    Refuse("there is no field `" + field.name + "`" +
           OfferNearest(field.name, {"script", "parameters", "literal_parameters", "max_rows", "timeout_ms",
                                     "required_version", "request_id", "dry_run", "read_only"}));
  }
}

}  // namespace

void ReadRunRequest(std::string_view body, v1::RunRequest& request) {
  const Json json = Parse(body);
  if (!json.is_object()) Refuse(R"(the body must be an object like {"script": "RETURN 1"})");
  for (const auto& [name, value] : json.get_ref<const Json::object_t&>()) ReadField({name, value}, request);
  if (!json.contains("script")) Refuse("the body has no `script`");
}

}  // namespace tarski
