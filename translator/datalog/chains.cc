#include "translator/datalog/chains.h"

#include <algorithm>

#include "translator/datalog/mentions.h"

namespace tarski::datalog {
namespace {

using syntax::Path;

/// One way to have come from the start to `at`. It is `fresh` while it has matched nothing, and then may not bind the
/// start yet: such a way is never made a predicate, so no rule needs a domain for zero steps.
struct Way {
  Body body;
  Term at;
  bool fresh = false;
};
using Ways = std::vector<Way>;

class Chain {
 public:
  Chain(const Route& route, const Scope& scope, Body& body, Term start)
      : route_(route),
        scope_(scope),
        body_(body),
        statement_(body.statement()),
        vocabulary_(statement_.vocabulary),
        start_(std::move(start)) {}

  void AddTo(const Term& end, bool backward) {
    Ways ways = Follow(route_.edge->path, backward, {{body_.Inner(), start_, true}});
    Variables labels = LabelsOf(route_.edge->path);
    if (route_.link) labels.insert(route_.link->text);
    if (ways.size() == 1 && !ways.front().fresh) {
      BindLabels(labels, ways.front().body);
    } else {
      for (Way& way : ways) {
        if (way.fresh && !body_.Knows(start_)) way.body.Add(Atom{vocabulary_.Nodes(), {start_}});
      }
      ways = {Merge(ways, labels)};
    }
    Way& way = ways.front();
    if (way.at == start_) {
      way.body.Add(Literal::Compare(end, "=", start_));
    } else {
      way.body.Replace(way.at.text, end);
    }
    body_.Append(way.body);
  }

 private:
  Variables LabelsOf(const Path& path) { return statement_.VariablesOf(Mentions::Of(path).variables); }

  Ways Follow(const Path& path, bool backward, Ways ways) {
    switch (path.kind) {
      case Path::Kind::kInverse:
        return Follow(path.parts.front(), !backward, std::move(ways));
      case Path::Kind::kSequence:
        for (size_t i = 0; i < path.parts.size(); ++i) {
          ways = Follow(path.parts[backward ? path.parts.size() - 1 - i : i], backward, std::move(ways));
        }
        return ways;
      case Path::Kind::kRepeat:
        return Repeat(path, backward, Thin(std::move(ways)));
      default:
        break;
    }
    ways = Thin(std::move(ways));
    Ways after;
    if (path.kind == Path::Kind::kAlternative) {
      for (const Path& part : path.parts) Unite(after, Follow(part, backward, ways));
      return after;
    }
    for (const auto& [name, inverse] : StepsOf(path, backward)) {
      for (const Way& way : ways) after.push_back(Step(name, inverse, path, way));
    }
    return after;
  }

  /// The relations that one step may take, each with whether it is taken backward.
  std::set<std::pair<std::string, bool>> StepsOf(const Path& path, bool backward) const {
    std::set<std::pair<std::string, bool>> steps;
    const auto add = [&](const std::string& name, bool inverse) {
      steps.emplace(name, inverse != backward);
      if (route_.edge->arrow == syntax::Edge::Arrow::kNone) steps.emplace(name, inverse == backward);
    };
    if (path.kind == Path::Kind::kName) {
      add(path.name.text, false);
      return steps;
    }
    std::map<bool, std::set<std::string>> excluded;
    for (const Path& part : path.parts) {
      const bool inverse = part.kind == Path::Kind::kInverse;
      excluded[inverse].insert((inverse ? part.parts.front() : part).name.text);
    }
    if (excluded.empty()) excluded[false] = {};
    for (const auto& [inverse, names] : excluded) {
      for (const std::string& name : vocabulary_.StoredEdges()) {
        if (!names.contains(name)) add(name, inverse);
      }
    }
    return steps;
  }

  Way Step(const std::string& name, bool inverse, const Path& path, Way way) {
    way.fresh = false;
    if (vocabulary_.IsClass(name)) {
      if (route_.link || !path.attributes.empty()) Refuse("a link of a class", path.span);
      way.body.Add(Atom{vocabulary_.Pairs(name), {way.at}});
      return way;
    }
    std::vector<Term> terms{way.at, statement_.Fresh("Y")};
    way.at = terms.back();
    if (inverse) std::swap(terms[0], terms[1]);
    if (!route_.link && path.attributes.empty()) {
      way.body.Add(Atom{vocabulary_.Pairs(name), terms});
      return way;
    }
    const Term link = route_.link ? *route_.link : statement_.Fresh("L");
    way.body.Add(Atom{vocabulary_.Links(name), {link, terms[0], terms[1]}});
    for (const syntax::Attribute& attribute : path.attributes) {
      way.body.Add(Atom{vocabulary_.Label(name, attribute.name.text), {link, statement_.TermOf(attribute.value)}});
    }
    return way;
  }

  /// A repeat is a predicate for the nodes after one round or more. With bounds it also counts the rounds.
  Ways Repeat(const Path& path, bool backward, Ways before) {
    const Path& round = path.parts.front();
    const uint64_t least = IsNullable(round) ? 0 : path.least;
    if (path.most == 0) return before;
    if (path.most == 1) {
      Ways after = Follow(round, backward, before);
      if (least == 0) Unite(after, std::move(before));
      return after;
    }
    if (std::max(least, path.most.value_or(0)) >= INT32_MAX) Refuse("a count beyond 32 bits", path.span);

    const bool counts = least > 1 || path.most;
    Variables labels = LabelsOf(round);
    labels.merge(BoundLabels(before));
    const std::string predicate = statement_.program.NewPredicate(Wish(round) + (counts ? "_rounds" : "_plus"));
    const Term done = counts ? statement_.Fresh("N") : Term::Any();
    const auto atom = [&](const Term& at, const Term& rounds) {
      Atom made{predicate, Columns(at, labels)};
      if (counts) made.terms.push_back(rounds);
      return made;
    };
    Way again{body_.Inner(), statement_.Fresh("Y")};
    again.body.Add(atom(again.at, done));

    Ways entering = before;
    for (Way& way : entering) {
      if (counts) way.body.Add(Literal::Compare(done, "=", Term::Integer(0)));
    }
    entering.push_back(again);
    if (counts) counters_.push_back(done);
    Ways after = Follow(round, backward, std::move(entering));
    if (counts) counters_.pop_back();

    const Term limit = Term::Integer(static_cast<int64_t>(path.most.value_or(least)));
    for (Way& way : after) {
      if (way.fresh) continue;
      BindLabels(labels, way.body);
      if (counts && !path.most) {  // Rounds past the lower bound are not counted.
        Body beyond = way.body;
        beyond.Add(Literal::Compare(done, "=", limit));
        beyond.Conclude(atom(way.at, done));
      }
      if (counts) way.body.Add(Literal::Compare(done, "<", limit));
      way.body.Conclude(atom(way.at, Term::Operation("+", {done, Term::Integer(1)})));
    }

    Way repeated{body_.Inner(), statement_.Fresh("Y")};
    repeated.body.Add(atom(repeated.at, least > 1 ? done : Term::Any()));
    if (least > 1) repeated.body.Add(Literal::Compare(Term::Integer(static_cast<int64_t>(least)), "<=", done));
    if (least > 0) before.clear();
    before.push_back(std::move(repeated));
    return before;
  }

  static std::string Wish(const Path& path) {
    if (path.kind == Path::Kind::kInverse) return Wish(path.parts.front());
    return path.kind == Path::Kind::kName ? path.name.text : "path";
  }

  /// Adds `more` to `ways`, which keep at most one that is fresh.
  static void Unite(Ways& ways, Ways more) {
    const bool has_fresh = std::any_of(ways.begin(), ways.end(), [](const Way& way) { return way.fresh; });
    for (Way& way : more) {
      if (!has_fresh || !way.fresh) ways.push_back(std::move(way));
    }
  }

  /// Gives several ways one predicate, so that what follows is not written out for each.
  Ways Thin(Ways ways) {
    const auto moved = std::stable_partition(ways.begin(), ways.end(), [](const Way& way) { return way.fresh; });
    if (ways.size() <= 2) return ways;
    Ways merged(moved, ways.end());
    ways.erase(moved, ways.end());
    ways.push_back(Merge(merged, BoundLabels(merged)));
    return ways;
  }

  Way Merge(Ways& ways, const Variables& labels) {
    const std::string predicate = statement_.program.NewPredicate(start_.variables().empty() ? "reach" : "path");
    for (Way& way : ways) {
      BindLabels(labels, way.body);
      way.body.Conclude({predicate, Columns(way.at, labels)});
    }
    Way merged{body_.Inner(), statement_.Fresh("Y")};
    merged.body.Add(Atom{predicate, Columns(merged.at, labels)});
    return merged;
  }

  std::vector<Term> Columns(const Term& at, const Variables& labels) const {
    std::vector<Term> terms = TermsOf(start_.variables());
    terms.push_back(at);
    for (const std::string& label : labels) terms.push_back(Term::Variable(label));
    terms.insert(terms.end(), counters_.begin(), counters_.end());
    return terms;
  }

  Variables BoundLabels(const Ways& ways) {
    Variables labels = LabelsOf(route_.edge->path);
    if (route_.link) labels.insert(route_.link->text);
    std::erase_if(labels, [&](const std::string& label) {
      return std::none_of(ways.begin(), ways.end(), [&](const Way& way) { return way.body.Binds(label); });
    });
    return labels;
  }

  /// Gives a range to the labels that a way has not met.
  void BindLabels(const Variables& labels, Body& way) {
    for (const std::string& label : labels) {
      if (way.Binds(label)) continue;
      if (way.Knows(label)) {
        way.Require(label);
        continue;
      }
      Atom range{ranges_[label], {Term::Variable(label)}};
      if (range.predicate.empty()) {
        range.predicate = ranges_[label] = statement_.program.NewPredicate("range_of_" + label);
        for (const Route& route : scope_.routes) DefineRange(range, route.edge->path);
        if (IsNode(range.terms[0])) statement_.program.Add(range, {Literal::Of({vocabulary_.Nodes(), range.terms})});
      }
      way.Add(std::move(range));
    }
  }

  bool IsNode(const Term& term) const {
    return std::any_of(scope_.nodes.begin(), scope_.nodes.end(),
                       [&](const Scope::Node& node) { return node.term == term; });
  }

  void DefineRange(const Atom& range, const Path& path) {
    for (const Path& part : path.parts) DefineRange(range, part);
    for (const syntax::Attribute& attribute : path.attributes) {
      const Term value = statement_.TermOf(attribute.value);
      if (!value.variables().contains(range.terms[0].text)) continue;
      const Term link = statement_.Fresh("L");
      for (const auto& [name, inverse] : StepsOf(path, false)) {
        statement_.program.Add(range, {Literal::Of({vocabulary_.Links(name), {link, Term::Any(), Term::Any()}}),
                                       Literal::Of({vocabulary_.Label(name, attribute.name.text), {link, value}})});
      }
    }
  }

  const Route& route_;
  const Scope& scope_;
  Body& body_;
  Statement& statement_;
  Vocabulary& vocabulary_;
  Term start_;
  std::vector<Term> counters_;  ///< Of the repeats around the part being followed.
  std::map<std::string, std::string> ranges_;
};

}  // namespace

bool IsNullable(const Path& path) {
  switch (path.kind) {
    case Path::Kind::kInverse:
    case Path::Kind::kSequence:
      return std::all_of(path.parts.begin(), path.parts.end(), IsNullable);
    case Path::Kind::kAlternative:
      return std::any_of(path.parts.begin(), path.parts.end(), IsNullable);
    case Path::Kind::kRepeat:
      return path.least == 0 || IsNullable(path.parts.front());
    default:
      return false;
  }
}

void AddRoute(const Route& route, const Scope& scope, Body& body) {
  const auto merit = [&](const Term& end) {
    if (end.variables().empty()) return 2;
    return IsNullable(route.edge->path) && body.Knows(end) ? 1 : 0;
  };
  const bool backward = merit(route.target) > merit(route.source);
  Chain(route, scope, body, backward ? route.target : route.source)
      .AddTo(backward ? route.source : route.target, backward);
}

}  // namespace tarski::datalog
