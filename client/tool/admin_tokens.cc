// `tarski token create`, `list` and `revoke`.
#include <algorithm>
#include <ctime>

#include "client/files/output_file.h"
#include "client/library/client.h"
#include "client/output/result_writer.h"
#include "client/tool/command.h"
#include "client/tool/session.h"

namespace tarski {
namespace {

/// In the order of v1::Role, from ROLE_READ.
std::vector<std::string> RoleNames() { return {"read", "write", "admin"}; }

std::string SpellTime(std::time_t seconds) {
  std::tm parts{};
  char text[32];
  return {text, std::strftime(text, sizeof text, "%F %T UTC", gmtime_r(&seconds, &parts))};
}

class Create final : public Command {
 public:
  void Declare(Options& options) override {
    options.Argument("NAME", name_, "Whose it is, for logs and for revoking it");
    options.Choice("--role", RoleNames(), role_, "What it may do");
  }

  void Run(Session& session) override {
    const std::vector<std::string> names = RoleNames();
    const auto role = static_cast<v1::Role>(v1::ROLE_READ + (std::ranges::find(names, role_) - names.begin()));
    OutputFile out;
    out.Write(session.client().CreateToken(name_, role) + "\n");
    out.Commit();
    Say("created the " + role_ + " token " + name_ + "; its secret cannot be shown again");
  }

 private:
  std::string name_;
  std::string role_ = "read";
};

class List final : public Command {
 public:
  void Run(Session& session) override {
    const v1::ListTokensReply reply = session.client().ListTokens();
    std::vector<std::vector<std::string>> rows;
    for (const v1::Token& token : reply.tokens()) {
      rows.push_back({token.name(), RoleNames().at(token.role() - v1::ROLE_READ), SpellTime(token.created())});
    }
    if (rows.empty()) return Say("there are no tokens, so whoever can reach the server is admin");
    PrintTable({"name", "role", "created"}, rows);
  }
};

class Revoke final : public Command {
 public:
  void Declare(Options& options) override { options.Argument("NAME", name_, "The token's name"); }

  void Run(Session& session) override {
    session.client().RevokeToken(name_);
    Say("revoked the token " + name_);
  }

 private:
  std::string name_;
};

const Register<Create> kCreate({"token create",
                                "Create a token and print its secret; from then on every call needs one",
                                {"tarski token create ann --role admin", "tarski token create reports --role read"}});
const Register<List> kList({"token list", "List the tokens", {"tarski token list"}});
const Register<Revoke> kRevoke({"token revoke",
                                "Revoke a token and stop its queries",
                                {"tarski token revoke reports"}});

}  // namespace
}  // namespace tarski
