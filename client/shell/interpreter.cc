#include "client/shell/interpreter.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "client/files/input_error.h"
#include "client/files/text/text_file.h"
#include "client/files/text/unicode.h"
#include "client/files/wording.h"
#include "client/library/client.h"
#include "client/shell/help.h"
#include "client/shell/terminal.h"
#include "client/tool/quantity.h"

namespace tarski::shell {
namespace {

std::vector<std::string> Formats() { return {"table", "csv", "json", "dot"}; }

[[noreturn]] void Misuse(const std::string& message) { throw CommandError(ExitStatus::kFault, message); }

void Print(std::string_view text) {
  OutputFile out;
  out.Write(text);
  out.Flush();
}

/// The first word, and the rest.
std::pair<std::string, std::string> Split(std::string_view text) {
  const size_t gap = std::min(text.find_first_of(" \t"), text.size());
  return {std::string(text.substr(0, gap)), std::string(Trim(text.substr(gap)))};
}

/// A directive without its backslash and a closing semicolon, or nothing. Newcomers try some words bare.
std::optional<std::string> DirectiveIn(std::string_view line) {
  line = Trim(line);
  if (line.ends_with(';')) line = Trim(line.substr(0, line.size() - 1));
  if (line.starts_with('\\')) return std::string(line.substr(1));
  const auto [word, rest] = Split(Lower(line));
  if (rest.empty() && (word == "exit" || word == "quit")) return "quit";
  if (word == "help" && std::all_of(rest.begin(), rest.end(), IsWordByte)) return "help " + rest;
  return std::nullopt;
}

bool Switched(bool now, const std::string& word) {
  if (!word.empty() && word != "on" && word != "off") Misuse("expected on or off, not " + Cite(word));
  return word.empty() ? !now : word == "on";
}

void RunCommand(std::string_view name, Session& session) {
  for (const RegisteredCommand& command : Commands()) {
    if (command.info.name == name) command.make()->Run(session);
  }
}

}  // namespace

std::span<const Interpreter::Directive> Interpreter::Directives() {
  using Self = Interpreter&;
  using Text = const std::string&;
  static constexpr std::array<Directive, 13> kDirectives{{
      {"help", "[TOPIC]", "Show this page, or examples", [](Self self, Text topic) { self.Help(topic); }},
      {"schema", "", "List the classes, edges, attributes and views",
       [](Self self, Text) { RunCommand("schema", self.session_); }},
      {"algebra", "", "Switch to the Tarski algebra", [](Self self, Text) { self.language_ = Language::kAlgebra; }},
      {"tql", "", "Switch back to TQL", [](Self self, Text) { self.language_ = Language::kTql; }},
      {"timing", "[on|off]", "Report how long each script takes",
       [](Self self, Text word) {
         self.options_.timing = Switched(self.options_.timing, word);
         Say(self.options_.timing ? "timing is on" : "timing is off");
       }},
      {"rows", "[N]", "Show at most N rows of a result; 0 shows all",
       [](Self self, Text count) {
         uint64_t& most = self.options_.output.max_rows;
         if (!count.empty()) most = CountOf("\\rows", count);
         Say(most == 0 ? "all rows are shown" : "at most " + Count(most, "row") + " of a result");
       }},
      {"format", "table|csv|json|dot", "Choose how results are written",
       [](Self self, Text format) {
         const std::vector<std::string> formats = Formats();
         if (std::count(formats.begin(), formats.end(), format) == 0) Misuse("the formats are " + Joined(formats));
         self.options_.output.format = format;
       }},
      {"timeout", "[TIME]", "Give up after a time such as 5s; without one, never",
       [](Self self, Text time) {
         MillisecondsOf("\\timeout", time);
         self.options_.timeout = time;
       }},
      {"set", "[NAME [LITERAL]]", "Give $NAME a value, drop it, or list all",
       [](Self self, Text assignment) { self.SetParameter(assignment); }},
      {"definitions", "", "List what DEFINE has said so far",
       [](Self self, Text) {
         for (const Definition& definition : self.definitions_) {
           std::string text = definition.text;
           std::replace(text.begin(), text.end(), '\n', ' ');
           Print(Printable(text) + "\n");
         }
       }},
      {"forget", "[NAME]", "Drop the definitions of a name, or all", [](Self self, Text name) { self.Forget(name); }},
      {"run", "FILE", "Run a file as one script", [](Self self, Text path) { self.RunFile(path); }},
      {"quit", "", "Leave, as Ctrl-D does", [](Self self, Text) { self.done_ = true; }},
  }};
  return kDirectives;
}

Interpreter::Interpreter(Session& session, ScriptOptions options, std::string file)
    : session_(session), options_(std::move(options)), file_(std::move(file)) {}

bool Interpreter::Add(std::string_view line) {
  ++lines_read_;
  if (pending_.empty()) {
    if (Trim(line).empty()) return false;
    lines_before_ = lines_read_ - 1;
    pending_ = line;
    if (DirectiveIn(line)) return true;
  } else if (Trim(line).starts_with('\\') && Scan(pending_).open == 0) {
    // Its line stays, empty, so that errors name the right ones.
    set_aside_ = std::exchange(pending_, line) + "\n";
    return true;
  } else {
    pending_.append("\n").append(line);
    // A long statement is not scanned again for each of its lines.
    if (language_ == Language::kTql && line.find_first_of(";/") == std::string_view::npos) return false;
  }
  return Scan(pending_).IsComplete(language_);
}

void Interpreter::Run() {
  std::string entry = std::exchange(pending_, std::exchange(set_aside_, {}));
  if (const std::optional<std::string> directive = DirectiveIn(entry)) {
    RunDirective(*directive);
  } else if (const Scan scan(entry); !scan.tokens.empty() || scan.open != 0) {
    RunScript({.text = std::move(entry), .file = file_, .lines_before = file_.empty() ? 0 : lines_before_});
  }
}

std::string Interpreter::Entry() const {
  if (Scan(pending_).needs_lines) return pending_;
  std::string entry;
  for (std::string_view rest = pending_; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    if (!entry.empty() && !Trim(line).empty()) entry += ' ';
    entry += Trim(line);
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  }
  return entry;
}

std::string Interpreter::Prompt() const {
  const std::string name = language_ == Language::kTql ? "tql" : "algebra";
  if (pending_.empty()) return name + "> ";
  const char open = Scan(pending_).open;
  return std::string(name.size() - 3, ' ') + ".." + (open == 0 ? '.' : open) + "> ";
}

void Interpreter::RunDirective(std::string_view line) {
  auto [name, argument] = Split(line);
  if (name == "?") name = "help";
  std::vector<const Directive*> meant;
  std::vector<std::string> names;
  for (const Directive& directive : Directives()) {
    if (!directive.name.starts_with(name)) continue;
    meant.push_back(&directive);
    names.push_back("\\" + std::string(directive.name));
  }
  if (meant.empty()) Misuse("there is no command " + Cite("\\" + name) + "; \\help lists them");
  if (meant.size() > 1) Misuse("\\" + name + " is the start of " + Joined(names));
  if (meant[0]->argument.empty() && !argument.empty()) Misuse(names[0] + " takes nothing after it");
  meant[0]->run(*this, argument);
}

void Interpreter::RunScript(ScriptText script) {
  options_.output.width = TerminalWidth(STDOUT_FILENO);
  if (language_ == Language::kAlgebra) {
    RunAlgebra(session_, script, options_, &algebra_session_);
    const Scan scan(script.text);
    for (size_t i = 1; i < scan.tokens.size(); ++i) {
      const std::string_view name = scan.tokens[i - 1].text;
      if (scan.tokens[i].text == "=" && IsWordByte(name.front())) algebra_names_.emplace_back(name);
    }
    return;
  }
  // A definition ends with its script, so each script is sent after those so far.
  for (const Definition& definition : definitions_) script.preamble += definition.text + "\n";
  RunQuery(session_, script, options_, parameters_);
  for (Definition& definition : FindDefinitions(script.text)) {
    const auto same = [&](const Definition& known) { return known.text == definition.text; };
    if (std::any_of(definitions_.begin(), definitions_.end(), same)) continue;
    const auto rules = std::count_if(definitions_.begin(), definitions_.end(),
                                     [&](const Definition& known) { return known.name == definition.name; });
    Say(definition.name + (rules == 0
                               ? ": defined until the shell ends"
                               : ": now the union of " + Count(rules + 1, "definition") + "; \\forget drops them"));
    definitions_.push_back(std::move(definition));
  }
}

void Interpreter::RunFile(const std::string& path) {
  if (path.empty() || path == "-") Misuse("\\run needs the name of a file");
  const TextFile file = TextFile::Open(path);
  if (!file.guess().empty()) Say(file.name() + ": " + file.guess());
  RunScript({WithUnixLineEnds(file.text()), path});
}

void Interpreter::Help(const std::string& topic) const {
  if (!topic.empty()) return Print(HelpPage(Lower(topic)));
  std::string page =
      "A TQL statement may take many lines, and ends with a semicolon:\n"
      "  MATCH (a)-[link]->(b) RETURN a, type(link), b LIMIT 10;\n\n";
  for (const Directive& directive : Directives()) {
    page += fmt::format("  \\{:<26}{}\n", fmt::format("{} {}", directive.name, directive.argument), directive.summary);
  }
  Print(page + "\nTopics: " + Joined(HelpTopics()) +
        ".\nTab completes. Ctrl-R searches the history. Ctrl-C stops a query or drops a line.\n");
}

void Interpreter::SetParameter(const std::string& assignment) {
  if (assignment.empty()) {
    for (const auto& [name, literal] : parameters_) Print(Printable("$" + name + " = " + literal) + "\n");
    return;
  }
  const auto first = assignment.begin() + (assignment.starts_with('$') ? 1 : 0);
  const auto last = std::find_if_not(first, assignment.end(), IsWordByte);
  const std::string name(first, last);
  std::string_view literal = Trim({last, assignment.end()});
  if (literal.starts_with('=')) literal = Trim(literal.substr(1));
  if (name.empty() || !IsUtf8(assignment)) Misuse("\\set takes a name and a literal, as in \\set city 'Toronto'");
  if (literal.empty()) {
    parameters_.erase(name);
    return;
  }
  // A bad literal would fail every script from here on, so the database judges it now.
  v1::RunRequest request;
  request.set_script("RETURN 1");
  (*request.mutable_literal_parameters())[name] = std::string(literal);
  ResultHandler ignored;
  session_.client().Run(request, ignored);
  parameters_[name] = literal;
}

void Interpreter::Forget(const std::string& name) {
  const size_t dropped = std::erase_if(definitions_, [&](const Definition& definition) {
    return name.empty() || definition.name == name || definition.name == "`" + name + "`";
  });
  if (dropped == 0 && !name.empty()) Misuse(Cite(name) + " has no definition; \\definitions lists them");
  Say(Count(dropped, "definition") + " dropped");
}

std::vector<std::string> Interpreter::Names() {
  std::vector<std::string> names = language_ == Language::kAlgebra ? algebra_names_ : std::vector<std::string>();
  const v1::SchemaReply schema = session_.client().Schema();
  for (const v1::Relation& relation : schema.relations()) names.push_back(relation.name());
  for (const v1::View& view : schema.views()) names.push_back(view.name());
  for (const Definition& definition : definitions_) {
    if (language_ == Language::kTql && IsWordByte(definition.name.front())) names.push_back(definition.name);
  }
  return names;
}

Completions Interpreter::Complete(std::string_view line) {
  if (!pending_.empty() || !line.starts_with('\\')) {
    return CompleteScript(pending_ + "\n" + std::string(line), language_, [&] { return Names(); });
  }
  const auto [command, argument] = Split(line);
  std::vector<std::string> words;
  if (command == line) {
    for (const Directive& directive : Directives()) words.push_back("\\" + std::string(directive.name));
    return CompleteWord(line, words);
  }
  if (command == "\\help") words = HelpTopics();
  if (command == "\\format") words = Formats();
  for (const Definition& definition : definitions_) {
    if (command == "\\forget" && std::count(words.begin(), words.end(), definition.name) == 0)
      words.push_back(definition.name);
  }
  return line.ends_with(argument) ? CompleteWord(argument, words) : Completions();
}

}  // namespace tarski::shell
