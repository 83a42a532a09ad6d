#include "server/web/api.h"

#include <charconv>
#include <deque>
#include <nlohmann/json.hpp>

#include "algebra/budget.h"
#include "algebra/error.h"
#include "server/failure.h"
#include "server/service.h"
#include "server/web/json_forms.h"
#include "server/web/supplies.h"
#include "translator/drawing.h"
#include "translator/parser/parser.h"

namespace tarski {
namespace {

constexpr uint64_t kDefaultMaxRows = 10'000;
/// A reply is held whole, so rows beyond this are counted but not sent.
constexpr size_t kMaxReplyBytes = size_t{64} << 20;
/// A drawing takes no place in the queue, so it must be cheap.
constexpr size_t kMaxDrawnBytes = size_t{256} << 10;
constexpr size_t kPreviewRows = 20;

HttpResponse JsonResponse(std::string body, unsigned status = 200) {
  body += '\n';
  return {.status = status, .content_type = "application/json", .body = std::move(body)};
}

unsigned StatusFor(v1::ErrorCode code) {
  switch (code) {
    case v1::ERROR_CODE_INVALID:
    case v1::ERROR_CODE_UNKNOWN_NAME:
    case v1::ERROR_CODE_SCHEMA:
      return 400;
    case v1::ERROR_CODE_UNAUTHENTICATED:
      return 401;
    case v1::ERROR_CODE_DENIED:
      return 403;
    case v1::ERROR_CODE_CONFLICT:
      return 409;
    case v1::ERROR_CODE_EXHAUSTED:
      return 429;
    case v1::ERROR_CODE_CANCELLED:
    case v1::ERROR_CODE_UNAVAILABLE:
      return 503;
    case v1::ERROR_CODE_DEADLINE:
      return 504;
    default:
      return 500;
  }
}

/// Writes the replies of one script as one JSON object. Rows go straight to text, which is far smaller than a tree.
class Answer {
 public:
  void Add(const v1::RunReply& reply) {
    // A JSON tree allocates as it is destroyed, where the budget's refusal could not be thrown.
    const Budget::Scope uncharged(nullptr);
    if (reply.has_plan()) plan_ = ",\"plan\":" + Dump(ToJson(reply.plan()));
    if (reply.has_header()) Begin(reply.header());
    if (reply.has_batch()) AddRows(reply.batch());
    if (reply.has_end()) {
      text_ += "],\"total\":" + std::to_string(reply.end().rows());
      text_ += rows_ < reply.end().rows() ? ",\"truncated\":true" : ",\"truncated\":false";
      text_ += std::exchange(plan_, "") + "}";
    }
    if (reply.has_summary()) text_ += "]," + Dump(ToJson(reply.summary())).substr(1);
  }

  std::string Take() { return std::move(text_); }

 private:
  void Begin(const v1::ResultHeader& header) {
    if (text_.back() != '[') text_ += ',';
    const std::vector<std::string> columns(header.columns().begin(), header.columns().end());
    text_ += "{\"columns\":" + Dump(columns) + ",\"graph\":" + Dump(header.is_graph()) + ",\"rows\":[";
    rows_ = 0;
  }

  void AddRows(const v1::RowBatch& batch) {
    for (uint32_t row = 0; row < batch.rows() && text_.size() < kMaxReplyBytes; ++row) {
      Json cells = Json::array();
      for (const v1::Column& column : batch.columns()) cells.push_back(ToJson(column.values().values(row)));
      if (rows_++ > 0) text_ += ',';
      text_ += Dump(cells);
    }
  }

  std::string text_ = "{\"results\":[";
  std::string plan_;
  uint64_t rows_ = 0;
};

HttpResponse Query(Service& service, const HttpRequest& request) {
  v1::RunRequest run;
  run.mutable_options()->set_max_rows(kDefaultMaxRows);
  ReadRunRequest(request.body, run);
  try {
    Answer answer;
    service.Run(request.call, run, [&](const v1::RunReply& reply) {
      answer.Add(reply);
      return true;
    });
    return JsonResponse(answer.Take());
  } catch (const std::exception& failure) {
    return FailureResponse(failure, run.script());
  }
}

HttpResponse Drawing(Service& /*service*/, const HttpRequest& request) {
  v1::RunRequest run;
  ReadRunRequest(request.body, run);
  if (run.script().size() > kMaxDrawnBytes) {
    throw Error(ErrorCode::kExhausted, "a script of more than 256 KiB is not drawn, though it can be run");
  }
  try {
    return JsonResponse(Dump(ToJson(drawing::Draw(ParseScript(run.script())))));
  } catch (const std::exception& failure) {
    return FailureResponse(failure, run.script());
  }
}

HttpResponse Schema(Service& service, const HttpRequest& request) {
  return JsonResponse(Dump(ToJson(service.Schema(request.call))));
}

std::string PercentDecoded(std::string_view text) {
  std::string decoded;
  for (size_t i = 0; i < text.size(); ++i) {
    uint8_t byte = text[i] == '+' ? ' ' : text[i];
    if (text[i] == '%') {
      const char* digits = text.data() + i + 1;
      if (i + 2 >= text.size() || std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) {
        throw Error(ErrorCode::kInvalid, "a `%` in the address is not followed by two hexadecimal digits");
      }
      i += 2;
    }
    decoded += static_cast<char>(byte);
  }
  return decoded;
}

std::map<std::string, std::string> ReadQueryString(std::string_view query) {
  std::map<std::string, std::string> fields;
  while (!query.empty()) {
    const std::string_view field = query.substr(0, query.find('&'));
    query.remove_prefix(std::min(field.size() + 1, query.size()));
    const size_t equals = field.find('=');
    if (field.empty()) continue;
    fields[PercentDecoded(field.substr(0, equals))] =
        equals == field.npos ? "true" : PercentDecoded(field.substr(equals + 1));
  }
  return fields;
}

HttpResponse Load(Service& service, const HttpRequest& request) {
  if (!Supplies().read_table) throw Error(ErrorCode::kUnavailable, "this program has no reader of tables");
  const v1::SchemaReply schema = service.Schema(request.call);
  TableUpload upload{.bytes = request.body, .options = ReadQueryString(request.query), .schema = schema};
  const auto dry_run = upload.options.extract("dry_run");
  if (dry_run && dry_run.mapped() != "true" && dry_run.mapped() != "false") {
    throw Error(ErrorCode::kInvalid, "`dry_run` must be true or false");
  }

  std::optional<TableReading> reading;
  std::deque<v1::GraphPart> parts;
  Json preview;
  // The table is read on the service's first call, when the load has been authorised and admitted.
  const v1::LoadReply reply = service.Load(request.call, [&](v1::LoadRequest& next) {
    if (!reading)
      reading = Supplies().read_table(upload, [&](v1::GraphPart& part) { parts.push_back(std::move(part)); });
    next.mutable_options()->set_dry_run(dry_run && dry_run.mapped() == "true");
    next.set_commit(parts.empty());
    if (parts.empty()) return true;
    if (preview.is_null()) preview = PreviewOf(parts.front(), kPreviewRows);
    *next.mutable_part() = std::move(parts.front());
    parts.pop_front();
    return true;
  });

  Json columns = Json::array();
  for (const TableReading::Column& column : reading->columns) {
    columns.push_back({{"name", column.name}, {"role", column.role}, {"type", column.type}});
  }
  return JsonResponse(Dump({{"columns", std::move(columns)},
                            {"notes", reading->notes},
                            {"preview", std::move(preview)},
                            {"summary", ToJson(reply.summary())},
                            {"version", reply.version()}}));
}

struct Endpoint {
  const char* method;
  const char* path;
  HttpResponse (*serve)(Service& service, const HttpRequest& request);
};

constexpr Endpoint kEndpoints[] = {{"POST", "/api/query", Query},
                                   {"POST", "/api/drawing", Drawing},
                                   {"GET", "/api/schema", Schema},
                                   {"POST", "/api/load", Load}};

HttpResponse Refusal(unsigned status, const std::string& message) {
  HttpResponse response = FailureResponse(Error(ErrorCode::kInvalid, message));
  response.status = status;
  return response;
}

}  // namespace

HttpResponse ServeApi(Service& service, const HttpRequest& request) {
  service.Authorize(request.call, v1::ROLE_READ);
  for (const Endpoint& endpoint : kEndpoints) {
    if (request.path != endpoint.path) continue;
    if (request.method == endpoint.method) return endpoint.serve(service, request);
    HttpResponse response = Refusal(405, request.path + " takes " + endpoint.method);
    response.headers["Allow"] = endpoint.method;
    return response;
  }
  return Refusal(404, "the API has /api/query, /api/schema, /api/load and /api/drawing");
}

HttpResponse FailureResponse(const std::exception& failure, std::string_view script) {
  const v1::Error error = DescribeFailure(failure, script);
  HttpResponse response = JsonResponse(Dump({{"error", ToJson(error)}}), StatusFor(error.code()));
  if (response.status == 401) response.headers["WWW-Authenticate"] = "Bearer";
  return response;
}

}  // namespace tarski
