#include "translator/datalog/term.h"

#include <algorithm>

namespace tarski::datalog {
namespace {

/// Strings of gringo have an escape for a line feed, and for no other control character.
bool IsUnprintable(char c) { return (static_cast<unsigned char>(c) < 0x20 && c != '\n') || c == 0x7F; }

std::string Quote(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || c == '\n') quoted += '\\';
    quoted += c == '\n' ? 'n' : c;
  }
  return quoted + '"';
}

Term Constant(std::string text, Kinds kind) { return {Term::Form::kConstant, std::move(text), {}, kind}; }

}  // namespace

Term Term::String(std::string_view text) {
  std::string pieces;
  for (auto odd = std::find_if(text.begin(), text.end(), IsUnprintable); odd != text.end();
       odd = std::find_if(text.begin(), text.end(), IsUnprintable)) {
    pieces += Quote({text.begin(), odd}) + "," + std::to_string(static_cast<int>(*odd)) + ",";
    text = {odd + 1, text.end()};
  }
  return pieces.empty() ? Constant(Quote(text), kString) : Constant("text(" + pieces + Quote(text) + ")", kOtherString);
}

Term Term::OfLink(Term edge, Term source, Term target, Term identity) {
  return {Form::kCompound, "link", {std::move(edge), std::move(source), std::move(target), std::move(identity)}, kLink};
}

Term Term::Of(const Value& value) {
  switch (value.kind()) {
    case Value::Kind::kBool:
      return Constant(Spell(value), kBool);
    case Value::Kind::kInt:
      if (value.integer() >= INT32_MIN && value.integer() <= INT32_MAX) return Integer(value.integer());
      [[fallthrough]];
    case Value::Kind::kFloat:
      return Constant("number(" + Quote(Spell(value)) + ")", kOtherNumber);
    case Value::Kind::kDate:
      return Constant("date(" + Quote(SpellDate(value.days())) + ")", kDate);
    case Value::Kind::kString:
      return String(value.text());
    case Value::Kind::kObject:
      return Constant("object(" + String(value.class_name()).text + "," + String(value.key()).text + ")", kObject);
    case Value::Kind::kTuple: {
      Term tuple = Tuple({});
      for (const Value& item : value.items()) tuple.parts.push_back(Of(item));
      return tuple;
    }
    default:
      return Null();
  }
}

Variables Term::variables() const {
  Variables found;
  if (is_variable() && text != "_") found.insert(text);
  for (const Term& part : parts) found.merge(part.variables());
  return found;
}

void Term::Replace(const std::string& variable, const Term& by) {
  if (is_variable() && text == variable) {
    *this = by;
  } else {
    for (Term& part : parts) part.Replace(variable, by);
  }
}

std::string Term::Print() const {
  if (form == Form::kCompound) {
    return text + "(" + datalog::Print(parts) + (text.empty() && parts.size() == 1 ? ",)" : ")");
  }
  if (form != Form::kOperation) return text;
  const auto operand = [](const Term& term) {
    return term.form == Form::kOperation || term.text.starts_with('-') ? "(" + term.Print() + ")" : term.Print();
  };
  return parts.size() == 1 ? text + operand(parts[0]) + text : operand(parts[0]) + text + operand(parts[1]);
}

std::vector<Term> TermsOf(const Variables& variables) {
  std::vector<Term> terms;
  terms.reserve(variables.size());
  for (const std::string& name : variables) terms.push_back(Term::Variable(name));
  return terms;
}

std::string Print(const std::vector<Term>& terms) {
  std::string text;
  for (const Term& term : terms) text += (text.empty() ? "" : ",") + term.Print();
  return text;
}

}  // namespace tarski::datalog
