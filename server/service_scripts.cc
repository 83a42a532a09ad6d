// Running a script of either language as one transaction.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/error.h"
#include "server/reply_stream.h"
#include "server/service_state.h"
#include "storage/wire.h"
#include "translator/algebra_script/algebra_script.h"
#include "translator/parser/parser.h"
#include "translator/script.h"

namespace tarski {
namespace {

/// A parsed script.
struct Program {
  bool writes = false;
  /// May add to the summary.
  std::function<void(const Environment& environment, v1::RunSummary& summary)> run;
};

Parameters ReadParameters(const v1::RunRequest& request) {
  Parameters parameters;
  const auto add = [&](const std::string& name, const auto& read) {
    try {
      if (!parameters.emplace(name, read()).second) throw Error(ErrorCode::kInvalid, "it is given twice");
    } catch (const Error& error) {
      // Without its span, which is not in the script.
      throw Error(error.code(), fmt::format("in the parameter ${}: {}", name, error.what()));
    }
  };
  for (const auto& typed : request.parameters()) add(typed.first, [&] { return FromWire(typed.second); });
  for (const auto& text : request.literal_parameters()) add(text.first, [&] { return ParseLiteral(text.second); });
  return parameters;
}

std::chrono::milliseconds Timeout(const Settings& settings, const v1::RunOptions& options) {
  constexpr uint64_t kYear = uint64_t{365} * 24 * 3600 * 1000;
  const std::chrono::milliseconds asked(std::min(options.timeout_ms(), kYear));
  if (asked.count() == 0 || settings.query_timeout.count() == 0) return std::max(asked, settings.query_timeout);
  return std::min(asked, settings.query_timeout);
}

void RequireVersion(const v1::RunOptions& options, uint64_t version) {
  if (!options.has_required_version() || options.required_version() == version) return;
  throw Error(ErrorCode::kConflict, fmt::format("the script requires version {}, but the database is at version {}",
                                                options.required_version(), version));
}

void Summarize(const CommitResult& result, v1::RunSummary& summary) {
  summary.set_version(result.version);
  summary.set_objects_created(result.objects_created);
  for (const RelationChange& change : result.changes) {
    const bool edge = change.kind == RelationKind::kEdge;
    v1::Change& sent = *summary.add_changes();
    sent.set_name(change.name);
    sent.set_kind(edge                                  ? v1::RELATION_KIND_EDGE
                  : change.kind == RelationKind::kClass ? v1::RELATION_KIND_CLASS
                                                        : v1::RELATION_KIND_ATTRIBUTE);
    sent.set_added(edge ? change.links_added : change.pairs_added);
    sent.set_removed(edge ? change.links_removed : change.pairs_removed);
    sent.set_created(change.created);
    sent.set_dropped(change.dropped);
    sent.set_is_view(change.is_view);
  }
}

class ScriptRun {
 public:
  ScriptRun(Service::State& state, Request& request, const v1::RunOptions& options,
            const ReplyWriter<v1::RunReply>& write)
      : state_(state), request_(request), options_(options), write_(write) {}

  void Run(const Program& program) {
    RequireRequestId(options_.request_id());
    if (!program.writes) return Read(program);
    request_.description().caller.Require(v1::ROLE_WRITE);
    if (options_.read_only()) throw Error(ErrorCode::kDenied, "the script writes, but is marked read-only");
    Write(program);
  }

 private:
  void Read(const Program& program) {
    request_.Admit(Lane::kRead);
    const VersionedSnapshot current = state_.store->Read();
    RequireVersion(options_, current.version);
    ReplyStream replies(options_, [&](v1::RunReply& reply) { Send(request_, write_, reply); });
    try {
      program.run({*current.snapshot, nullptr, request_.budget, &state_.runtime, replies}, summary_);
    } catch (const Error&) {
      replies.FlushEnded();
      throw;
    }
    summary_.set_version(current.version);
    Finish(replies);
  }

  /// The replies wait for the commit: nobody sees rows of a write that failed, and a slow reader delays no writer.
  void Write(const Program& program) {
    request_.Admit(Lane::kWrite);
    std::vector<v1::RunReply> held;
    ReplyStream replies(options_, [&](v1::RunReply& reply) { held.push_back(std::move(reply)); });
    const CommitResult result = Transact(program, replies);
    // From here on nothing may fail for the budget's sake, or a write would be reported as undone.
    const Budget::Scope uncharged(nullptr);
    request_.LiftDeadline();
    Summarize(result, summary_);
    Finish(replies);
    for (const v1::RunReply& reply : held) Send(request_, write_, reply);
  }

  CommitResult Transact(const Program& program, ReplyStream& replies) {
    const std::unique_ptr<WriteTransaction> transaction = state_.store->BeginWrite(request_.budget);
    const std::string& request_id = options_.request_id();
    if (!request_id.empty() && transaction->FindRequest(request_id)) {
      summary_.set_already_applied(true);
      return transaction->Commit(request_id);
    }
    RequireVersion(options_, transaction->base_version());
    program.run({*transaction, transaction.get(), request_.budget, &state_.runtime, replies}, summary_);
    request_.budget.Check();
    if (!options_.dry_run()) return transaction->Commit(request_id);
    CommitResult preview = transaction->Preview();
    preview.version = transaction->base_version();
    return preview;
  }

  void Finish(ReplyStream& replies) {
    summary_.set_milliseconds(request_.seconds() * 1000);
    replies.Finish(std::move(summary_));
  }

  Service::State& state_;
  Request& request_;
  const v1::RunOptions& options_;
  const ReplyWriter<v1::RunReply>& write_;
  v1::RunSummary summary_;
};

template <typename ScriptRequest>
Request::Description Describe(Service::State& state, const Call& call, std::string_view kind,
                              const ScriptRequest& request) {
  return {kind, request.script(), state.Authorize(call, v1::ROLE_READ), Timeout(state.settings, request.options())};
}

}  // namespace

void Service::Run(const Call& call, const v1::RunRequest& asked, const ReplyWriter<v1::RunReply>& write) {
  if (asked.script().empty() && !asked.options().has_required_version()) {
    // It only asks for the version, so it need not queue.
    state_->Authorize(call, v1::ROLE_READ);
    v1::RunReply reply;
    reply.mutable_summary()->set_version(state_->store->Read().version);
    write(reply);
    return;
  }
  state_->Execute(call, Describe(*state_, call, "query", asked), [&](Request& request) {
    const syntax::Script script = ParseScript(asked.script());
    const Parameters parameters = ReadParameters(asked);
    const auto run = [&](const Environment& environment, v1::RunSummary&) {
      RunScript(script, parameters, environment);
    };
    ScriptRun(*state_, request, asked.options(), write).Run({Writes(script), run});
  });
}

void Service::RunAlgebra(const Call& call, const v1::AlgebraRequest& asked, const ReplyWriter<v1::RunReply>& write) {
  state_->Execute(call, Describe(*state_, call, "algebra", asked), [&](Request& request) {
    const AlgebraScript script(asked.script());
    const auto run = [&](const Environment& environment, v1::RunSummary& summary) {
      if (asked.session().empty() && !asked.keep_session()) return script.Run(environment, nullptr);
      AlgebraSession session = AlgebraSession::FromBytes(asked.session());
      script.Run(environment, &session);
      if (!asked.keep_session()) return;
      summary.set_session(session.ToBytes());
      // A larger one could not be sent back.
      if (summary.session().size() > kMaxMessageBytes / 2) {
        throw Error(ErrorCode::kExhausted, fmt::format("the session's relations take more than {} MiB; store the large "
                                                       "ones, or use them within one script",
                                                       kMaxMessageBytes >> 21));
      }
    };
    ScriptRun(*state_, request, asked.options(), write).Run({script.writes(), run});
  });
}

}  // namespace tarski
