// The calls on the database as a whole.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/error.h"
#include "server/excerpt.h"
#include "server/reply_stream.h"
#include "server/service_state.h"
#include "storage/exporter.h"
#include "storage/loader.h"
#include "storage/wire.h"
#include "translator/parser/parser.h"
#include "translator/script.h"

namespace tarski {
namespace {

/// A load must not be a way to run any other statement, or to define a view under another name.
void RequireViewStatement(const std::string& text, const std::string& view) {
  const syntax::Script script = ParseScript(text);
  const auto* definition =
      script.statements.size() == 1 ? std::get_if<syntax::Definition>(&script.statements[0].body) : nullptr;
  if (definition == nullptr || !definition->is_view || definition->name.text != view) {
    throw Error(ErrorCode::kInvalid, fmt::format("a statement of {0} is not one CREATE VIEW of {0}", SpellName(view)));
  }
}

/// Runs the views' statements as one script, since a view may read one that comes later.
void CreateViews(const std::vector<v1::View>& views, const Environment& environment) {
  try {
    std::string text;
    const auto& stored = environment.snapshot.catalog().views;
    for (const v1::View& view : views) {
      const auto existing = stored.find(view.name());
      for (const std::string& statement : view.statements()) {
        RequireViewStatement(statement, view.name());
        if (existing != stored.end() && std::ranges::count(existing->second.statements, statement) > 0) continue;
        text += statement + "\n;\n";
      }
    }
    if (!text.empty()) RunScript(ParseScript(std::move(text)), {}, environment);
  } catch (const Error& error) {
    throw Error(error.code(), fmt::format("in the views of the load: {}", error.what()));
  }
}

/// All that a client has sent for one load.
struct Upload {
  v1::LoadOptions options;
  Loader loader;
  std::vector<v1::View> views;
};

void Receive(Request& request, const std::function<bool(v1::LoadRequest&)>& read, Upload& upload) {
  v1::LoadRequest message;
  for (bool first = true; !message.commit(); first = false) {
    {
      // It was allocated by the transport.
      const Budget::Scope uncharged(nullptr);
      message = {};
    }
    const bool received = request.Exchange([&] { return read(message); });
    request.budget.Check();
    if (!received) throw Error(ErrorCode::kCancelled, "the load ended without `commit`, and nothing of it was kept");
    if (first) {
      upload.options = message.options();
      RequireRequestId(upload.options.request_id());
    }
    if (message.part().has_view()) {
      upload.views.push_back(message.part().view());
    } else if (message.has_part()) {
      upload.loader.Add(message.part());
    }
  }
}

}  // namespace

v1::LoadReply Service::Load(const Call& call, const std::function<bool(v1::LoadRequest&)>& read) {
  v1::LoadReply reply;
  state_->Execute(call, {.kind = "load", .caller = state_->Authorize(call, v1::ROLE_WRITE)}, [&](Request& request) {
    request.Admit(Lane::kWrite);
    Upload upload;
    Receive(request, read, upload);
    // Only now, so that a slow upload delays no other writer.
    const std::unique_ptr<WriteTransaction> transaction = state_->store->BeginWrite(request.budget);
    const std::string& request_id = upload.options.request_id();
    reply.set_already_applied(!request_id.empty() && transaction->FindRequest(request_id));
    if (!reply.already_applied()) {
      *reply.mutable_summary() = upload.loader.Apply(*transaction);
      ReplyStream no_results({}, [](v1::RunReply&) {});
      CreateViews(upload.views, {*transaction, transaction.get(), request.budget, &state_->runtime, no_results});
      request.budget.Check();
    }
    reply.set_version(upload.options.dry_run() ? transaction->base_version() : transaction->Commit(request_id).version);
  });
  return reply;
}

void Service::Export(const Call& call, const ReplyWriter<v1::ExportReply>& write) {
  state_->Execute(call, {.kind = "export", .caller = state_->Authorize(call, v1::ROLE_READ)}, [&](Request& request) {
    request.Admit(Lane::kRead);
    Exporter exporter(state_->store->Read().snapshot);
    for (v1::ExportReply reply; exporter.Next(*reply.mutable_part()); reply.Clear()) Send(request, write, reply);
  });
}

v1::SchemaReply Service::Schema(const Call& call) {
  state_->Authorize(call, v1::ROLE_READ);
  const VersionedSnapshot current = state_->store->Read();
  const Catalog& catalog = current.snapshot->catalog();
  v1::SchemaReply reply;
  for (const auto& [name, entry] : catalog.relations) ToWire(name, entry, *reply.add_relations());
  for (const auto& [name, view] : catalog.views) ToWire(name, view, *reply.add_views());
  reply.set_version(current.version);
  return reply;
}

void Service::Backup(const Call& call, const ReplyWriter<v1::BackupReply>& write) {
  state_->Execute(call, {.kind = "backup", .caller = state_->Authorize(call, v1::ROLE_ADMIN)}, [&](Request& request) {
    request.Admit(Lane::kRead);
    const ByteSource backup = state_->store->Backup();
    while (std::optional<std::string> piece = backup()) {
      request.budget.Check();
      v1::BackupReply reply;
      reply.set_data(std::move(*piece));
      Send(request, write, reply);
    }
  });
}

v1::CheckReply Service::Check(const Call& call) {
  v1::CheckReply reply;
  state_->Execute(call, {.kind = "check", .caller = state_->Authorize(call, v1::ROLE_ADMIN)}, [&](Request& request) {
    request.Admit(Lane::kRead);
    const CheckReport report = state_->store->Check(request.budget);
    for (const std::string& problem : report.problems) reply.add_problems(Excerpt(problem, 2000));
    reply.set_relations(report.relations);
    reply.set_pairs(report.pairs);
    reply.set_values(report.values);
  });
  return reply;
}

}  // namespace tarski
