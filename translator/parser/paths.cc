#include <fmt/core.h>

#include <array>
#include <utility>

#include "translator/parser/grammar.h"
#include "translator/parser/literals.h"
#include "translator/parser/utf8.h"

namespace tarski::parser {
namespace {

using syntax::Path;
using Kind = Path::Kind;
using Rule = Path (*)(Tokens&);

constexpr std::string_view kRepeats = "a number of steps, as in {2}, {2,4}, {2,} or {,4}";

void Wrap(Path& path, Kind kind, const Tokens& tokens, uint32_t begin) {
  Path root{.kind = kind, .span = tokens.From(begin)};
  root.parts.push_back(std::move(path));
  path = std::move(root);
}

/// Tells `{airline: w}` and `{}` from `{2}`.
bool AtAttributes(const Tokens& tokens) { return tokens.Is("{") && (tokens.IsName(1) || tokens.Is("}", 1)); }

Path ParseExcluded(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  const bool inverse = tokens.Accept("^");
  if (tokens.Is("_")) tokens.Unexpected("the name of an edge after `!`");
  Path path{.kind = Kind::kName, .name = ParseName(tokens, "the name of an edge after `!`")};
  path.span = path.name.span;
  if (inverse) Wrap(path, Kind::kInverse, tokens, begin);
  return path;
}

Path ParseStep(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  if (tokens.Accept("(")) {
    Path inner = ParsePath(tokens);
    tokens.Expect(")", "`/`, `|` or `)`");
    return inner;
  }
  Path path;
  if (tokens.Accept("!")) {
    path.kind = Kind::kOther;
    const bool several = tokens.Accept("(");
    do {
      path.parts.push_back(ParseExcluded(tokens));
    } while (several && tokens.Accept("|"));
    if (several) tokens.Expect(")", "`|` or `)`, since `!` applies to names only");
  } else {
    if (tokens.Is("*")) RefuseCypherRange(tokens, "_");
    if (!tokens.Accept("_")) {
      path.kind = Kind::kName;
      path.name = ParseName(tokens, "a path: a name, `_`, `!`, `^` or `(`");
    }
    if (AtAttributes(tokens)) path.attributes = ParseAttributes(tokens);
  }
  path.span = tokens.From(begin);
  return path;
}

struct Bounds {
  uint64_t least = 0;
  std::optional<uint64_t> most;
};

Bounds ParseBraces(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  if (AtAttributes(tokens)) {
    tokens.Fail("attributes stand right after an edge's name, as in `flight{airline: w}+`; a repeat takes numbers");
  }
  tokens.Expect("{");
  Bounds bounds;
  if (!tokens.Is(",")) bounds.least = ParseNatural(tokens, kRepeats);
  if (tokens.Is("..")) tokens.Unexpected(kRepeats);
  if (!tokens.Accept(",")) {
    bounds.most = bounds.least;
  } else if (!tokens.Is("}")) {
    bounds.most = ParseNatural(tokens, kRepeats);
  }
  tokens.Expect("}");
  if (bounds.most && *bounds.most < bounds.least) {
    Tokens::Fail(tokens.From(begin),
                 fmt::format("the smaller number of steps comes first: write {{{},{}}}", *bounds.most, bounds.least));
  }
  return bounds;
}

Path ParseRepeat(Tokens& tokens) {
  Tokens::Nesting nesting(tokens, 0);
  const uint32_t begin = tokens.offset();
  Path path = ParseStep(tokens);
  while (tokens.IsAny({"+", "*", "?", "{"})) {
    if (tokens.Is("*") && (tokens.IsNumber(1) || tokens.Is("..", 1))) {
      RefuseCypherRange(tokens, Excerpt(tokens.Written(tokens.From(begin))));
    }
    Bounds bounds;
    if (tokens.Accept("+")) {
      bounds.least = 1;
    } else if (tokens.Accept("?")) {
      bounds.most = 1;
    } else if (!tokens.Accept("*")) {
      bounds = ParseBraces(tokens);
    }
    nesting.Wrap();
    Wrap(path, Kind::kRepeat, tokens, begin);
    path.least = bounds.least;
    path.most = bounds.most;
  }
  return path;
}

Path ParseInverse(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  if (!tokens.Accept("^")) return ParseRepeat(tokens);
  const Tokens::Nesting nesting(tokens);
  Path path = ParseInverse(tokens);
  Wrap(path, Kind::kInverse, tokens, begin);
  return path;
}

Path ParseList(Tokens& tokens, std::string_view separator, Kind kind, Rule part) {
  const uint32_t begin = tokens.offset();
  Path path = part(tokens);
  if (!tokens.Is(separator)) return path;
  Wrap(path, kind, tokens, begin);
  while (tokens.Accept(separator)) {
    if (tokens.Is(":")) tokens.Fail("a path has one colon, at its start, as in `-[:knows|likes]->`");
    path.parts.push_back(part(tokens));
  }
  path.span = tokens.From(begin);
  return path;
}

Path ParseSequence(Tokens& tokens) { return ParseList(tokens, "/", Kind::kSequence, ParseInverse); }

/// Summaries of the form `outer(inner(attribute))`.
struct Weighted {
  std::string_view outer;
  std::string_view inner;
  SummaryKind kind;
};
constexpr auto kWeighted = std::to_array<Weighted>({
    {"MIN", "SUM", SummaryKind::kMinSum},
    {"MAX", "SUM", SummaryKind::kMaxSum},
    {"MAX", "MIN", SummaryKind::kMaxMin},
    {"MIN", "MAX", SummaryKind::kMinMax},
    {"MAX", "PRODUCT", SummaryKind::kMaxProduct},
    {"SUM", "PRODUCT", SummaryKind::kSumProduct},
});

/// Takes `outer(argument`, if that comes next. An empty argument matches nothing and takes nothing.
bool AcceptCall(Tokens& tokens, std::string_view outer, std::string_view argument) {
  if (!tokens.Is(outer) || !tokens.Is("(", 1) || (!argument.empty() && !tokens.Is(argument, 2))) return false;
  tokens.Take();
  tokens.Take();
  if (!argument.empty()) tokens.Take();
  return true;
}

/// All but the closing parenthesis.
syntax::Yield ParseSummary(Tokens& tokens) {
  constexpr std::string_view kWeight = "the name of a link attribute";
  if (AcceptCall(tokens, "MIN", "LENGTH")) return {.kind = SummaryKind::kMinLength};
  if (AcceptCall(tokens, "MAX", "LENGTH")) return {.kind = SummaryKind::kMaxLength};
  if (AcceptCall(tokens, "COUNT", "*")) return {.kind = SummaryKind::kCount};
  if (AcceptCall(tokens, "SHORTEST", "")) {
    if (tokens.Is(")")) return {.kind = SummaryKind::kShortest};
    return {.kind = SummaryKind::kShortestWeighted, .weight = ParseName(tokens, kWeight)};
  }
  for (const Weighted& form : kWeighted) {
    if (!AcceptCall(tokens, form.outer, form.inner)) continue;
    tokens.Expect("(");
    syntax::Yield yield{.kind = form.kind, .weight = ParseName(tokens, kWeight)};
    tokens.Expect(")");
    return yield;
  }
  tokens.Fail(
      "expected a summary: min(length), max(length), min(sum(a)), max(sum(a)), max(min(a)), min(max(a)), "
      "max(product(a)), sum(product(a)), count(*), shortest() or shortest(a)");
}

}  // namespace

Path ParsePath(Tokens& tokens) {
  const Tokens::Nesting nesting(tokens);
  return ParseList(tokens, "|", Kind::kAlternative, ParseSequence);
}

void RefuseCypherRange(Tokens& tokens, std::string_view step) {
  const uint32_t begin = tokens.offset();
  tokens.Expect("*");
  const auto number = [&] { return tokens.IsNumber() ? Excerpt(tokens.Written(tokens.Take().span)) : std::string(); };
  const std::string least = number();
  std::string repeat = least.empty() ? "+" : "{" + least + "}";
  // Cypher's missing lower bound is 1.
  if (tokens.Accept("..")) repeat = fmt::format("{{{},{}}}", least.empty() ? "1" : least, number());
  Tokens::Fail(tokens.From(begin),
               fmt::format("this is Cypher's way to repeat an edge; in TQL write `-[:{}{}]->`", step, repeat));
}

std::vector<syntax::Yield> ParseYields(Tokens& tokens) {
  std::vector<syntax::Yield> yields;
  do {
    const uint32_t begin = tokens.offset();
    syntax::Yield yield = ParseSummary(tokens);
    tokens.Expect(")");
    tokens.Expect("AS", "AS and a variable for the summary");
    yield.variable = ParseName(tokens, "a variable");
    yield.span = tokens.From(begin);
    yields.push_back(std::move(yield));
  } while (tokens.Accept(","));
  return yields;
}

}  // namespace tarski::parser
