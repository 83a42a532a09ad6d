#include "client/iugql/iugql_file.h"

#include <algorithm>
#include <utility>

#include "client/files/input_error.h"
#include "client/files/text/unicode.h"

namespace tarski::iugql {
namespace {

using Words = std::vector<Label>;

constexpr std::string_view kExpectedHeader = "expected graphtype:schema, graphtype:instance or graphtype:query";

bool Is(const Label& word, std::string_view keyword) {
  return !word.text && word.name.size() == keyword.size() && Lower(word.name) == keyword;
}
bool IsHeader(const Label& word) { return Lower(word.name.substr(0, word.name.find(':'))) == kHeader; }
bool IsLabel(const Label& word) {
  return word.name.find('_') != std::string_view::npos && !word.stem().empty() && !word.key().empty();
}

/// Splits a text into lines of words, without comments.
class Lines {
 public:
  Lines(const File& file, std::string_view text) : file_(file), rest_(text) {}

  /// The next line that has a word, or none at the end of the text.
  Words Next() {
    Words words;
    while (!rest_.empty()) {
      if (rest_.starts_with("/*")) {
        if (SkipComment() && IsComplete(words)) break;
      } else if (const size_t space = SpaceLength(); space > 0) {
        rest_.remove_prefix(space);
      } else if (AtLineEnd()) {
        rest_.remove_prefix(1);
        if (!words.empty()) break;
      } else {
        words.push_back(TakeWord());
      }
    }
    return words;
  }

 private:
  /// A comment with a line break in it ends a line to which nothing could be added.
  static bool IsComplete(const Words& words) {
    if (words.size() == 1) return Is(words[0], "end") || (IsHeader(words[0]) && !words[0].name.ends_with(':'));
    return words.size() == 3 && IsLabel(words[0]);
  }

  bool AtLineEnd() const { return rest_.empty() || rest_[0] == '\n' || rest_[0] == '\r'; }
  size_t SpaceLength() const {
    // Besides blanks: the no-break space, and the byte order mark of a file that was appended to another.
    for (const std::string_view space : {" ", "\t", "\f", "\xC2\xA0", "\xEF\xBB\xBF"}) {
      if (rest_.starts_with(space)) return space.size();
    }
    return 0;
  }
  bool AtWordEnd() const { return AtLineEnd() || SpaceLength() > 0 || rest_.starts_with("/*"); }
  [[noreturn]] void Fail(std::string_view message) const { file_.Fail({rest_.substr(0, 1)}, message); }

  /// Returns whether it held a line break.
  bool SkipComment() {
    const size_t close = rest_.find("*/", 2);
    if (close == std::string_view::npos) Fail("this comment is never closed: expected `*/`");
    const bool breaks = rest_.substr(0, close).find_first_of("\r\n") != std::string_view::npos;
    rest_.remove_prefix(close + 2);
    return breaks;
  }

  Label TakeWord() {
    const std::string_view start = rest_;
    for (; !AtWordEnd() && rest_[0] != '"'; rest_.remove_prefix(1)) {
      if (static_cast<unsigned char>(rest_[0]) < 0x20) Fail("a label cannot hold a control character");
      if (rest_.starts_with("“") || rest_.starts_with("”") || rest_.starts_with("„")) {
        Fail("a text stands in straight quotes, as in S_1\"Brian\"");
      }
    }
    Label word{start.substr(0, start.size() - rest_.size())};
    if (AtWordEnd()) return word;
    if (word.name.empty()) Fail("a text follows its label without a space, as in S_1\"Brian\"");
    word.text.emplace();
    for (rest_.remove_prefix(1); !rest_.starts_with('"') || rest_.starts_with("\"\"");) {
      if (AtLineEnd()) file_.Fail(word, "this label's text is never closed: expected `\"` on the same line");
      *word.text += rest_[0];
      rest_.remove_prefix(rest_[0] == '"' ? 2 : 1);
    }
    rest_.remove_prefix(1);
    if (!AtWordEnd()) Fail("expected a space after the text; a quote inside a text is written twice");
    return word;
  }

  const File& file_;
  std::string_view rest_;
};

class GraphReader {
 public:
  GraphReader(const File& file, Lines& lines) : file_(file), lines_(lines) {}

  Graph Read(const Words& header) {
    ReadHeader(header);
    while (true) {
      Words words = lines_.Next();
      if (words.empty() || IsHeader(words[0]))
        file_.Fail(graph_.header, "this graph has no `end`: is the file cut off?");
      if (Is(words[0], "end")) {
        Require(words, 1, "`end` stands alone on its line");
        return std::move(graph_);
      }
      if (!ReadCommand(words)) ReadPart(std::move(words));
    }
  }

 private:
  void ReadHeader(const Words& words) {
    graph_.header = words[0];
    std::string joined;
    for (const Label& word : words) joined += Lower(word.name) + (word.text ? "\"" : "");
    if (joined == "graphtype:instance") {
      graph_.type = Graph::Type::kInstance;
    } else if (joined == "graphtype:query") {
      graph_.type = Graph::Type::kQuery;
    } else if (joined != "graphtype:schema") {
      file_.Fail(words[0], kExpectedHeader);
    }
  }

  void Require(const Words& words, size_t count, std::string_view message) const {
    if (words.size() != count) file_.Fail(words[std::min(count, words.size() - 1)], message);
  }

  void ReadPart(Words words) {
    if (!IsLabel(words[0]) && graph_.type == Graph::Type::kQuery) {
      file_.Fail(words[0], Cite(words[0].name) +
                               " is not a label such as P_1, nor select, addnode, addedge, delnode, deledge or end");
    }
    if (words.size() != 1) Require(words, 3, "a line is `from edge to`, or one node alone");
    for (const Label& word : words) {
      if (!IsLabel(word)) {
        file_.Fail(word, Cite(word.name) + " is not a label: write a class or a relation, `_` and a suffix, as in P_1");
      }
      if (graph_.type == Graph::Type::kSchema && word.text && !word.text->empty()) {
        file_.Fail(word, "a basic node has no value in a schema: write \"\"");
      }
    }
    if (words.size() == 1) {
      graph_.lone_nodes.push_back(std::move(words[0]));
    } else {
      graph_.edges.push_back({std::move(words[0]), Plain(words[1]), std::move(words[2])});
    }
  }

  Label Plain(const Label& word) const {
    if (word.text) file_.Fail(word, "only a node has a quoted text");
    return word;
  }

  /// `edge:NODE`.
  Edge ReadTie(Label word) const {
    const size_t colon = word.name.find(':');
    if (colon == 0 || colon == std::string_view::npos || colon + 1 == word.name.size()) {
      file_.Fail(word, "expected `edge:NODE`, as in `addnode PC par:P_1`");
    }
    return {.label = {word.name.substr(0, colon)}, .to = {word.name.substr(colon + 1), std::move(word.text)}};
  }

  /// Returns false for a line that is not `select` or an action.
  bool ReadCommand(const Words& words) {
    const Label& verb = words[0];
    if (Is(verb, "select")) {
      if (words.size() == 1) file_.Fail(verb, "expected `select NODE...`");
      graph_.selected.insert(graph_.selected.end(), words.begin() + 1, words.end());
    } else if (Is(verb, "addnode")) {
      if (words.size() == 1) file_.Fail(verb, "expected `addnode CLASS edge:NODE...`");
      if (words[1].name.find(':') != std::string_view::npos)
        file_.Fail(words[1], "expected the new node's class first");
      Action action{Action::Kind::kAddNode, Plain(words[1])};
      for (size_t i = 2; i < words.size(); ++i) action.edges.push_back(ReadTie(words[i]));
      graph_.actions.push_back(std::move(action));
    } else if (Is(verb, "delnode")) {
      Require(words, 2, "expected `delnode NODE`");
      graph_.actions.push_back({Action::Kind::kDeleteNode, words[1]});
    } else if (const bool adds = Is(verb, "addedge"); adds || Is(verb, "deledge")) {
      Require(words, 4, "expected `" + Lower(verb.name) + " NODE edge NODE`");
      graph_.actions.push_back({.kind = adds ? Action::Kind::kAddEdge : Action::Kind::kDeleteEdge,
                                .edges = {{words[1], Plain(words[2]), words[3]}}});
    } else {
      return false;
    }
    if (graph_.type != Graph::Type::kQuery) file_.Fail(verb, Cite(verb.name) + " belongs in a graphtype:query");
    return true;
  }

  const File& file_;
  Lines& lines_;
  Graph graph_;
};

}  // namespace

File::File(std::string name, std::string_view text) : name_(std::move(name)), text_(text) {
  Lines lines(*this, text);
  for (Words header = lines.Next(); !header.empty(); header = lines.Next()) {
    if (!graphs_.empty() && !IsHeader(header[0])) Fail(header[0], "nothing but another graph may follow `end`");
    graphs_.push_back(GraphReader(*this, lines).Read(header));
  }
  if (graphs_.empty()) Fail({text.substr(0, 0)}, std::string(kExpectedHeader) + ", but the file is empty");
}

void File::Fail(const Label& label, std::string_view message) const {
  const size_t begin = label.name.data() - text_.data();
  throw InputError(PointAt(name_, text_, begin, begin + label.name.size(), message));
}

}  // namespace tarski::iugql
