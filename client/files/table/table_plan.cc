#include "client/files/table/table_plan.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "client/files/input_error.h"
#include "client/files/table/sample.h"
#include "client/files/text/unicode.h"
#include "client/files/wording.h"

namespace tarski {
namespace {

using Column = std::optional<size_t>;

class Planner {
 public:
  Planner(const std::string& file_name, const Layout& layout, const TableOptions& options)
      : file_name_(file_name), layout_(layout), options_(options), plan_{.columns = layout.headings} {}

  TablePlan Plan() {
    for (size_t i = 0; i < columns().size(); ++i) {
      if (!columns()[i].name.empty() || layout_.header.empty()) plan_.least_cells = i + 1;
      if (columns()[i].name.empty()) columns()[i].name = "column" + std::to_string(i + 1);
    }
    options_.edges ? FindEnds() : FindKey();
    SettleRoles();
    SettleTypes();
    return std::move(plan_);
  }

 private:
  std::vector<Heading>& columns() { return plan_.columns; }

  [[noreturn]] void Fail(const std::string& cause) const { throw InputError(file_name_ + ": " + cause); }

  template <typename Test>
  Column Find(Test test) {
    const auto found = std::find_if(columns().begin(), columns().end(), test);
    return found == columns().end() ? std::nullopt : Column(found - columns().begin());
  }

  Column WithRole(Role role) {
    return Find([role](const Heading& heading) { return heading.role == role; });
  }

  /// The column that a flag names, or else the one that is marked with the role.
  Column Chosen(const std::string& flag, const std::string& given, Role role) {
    if (given.empty()) return WithRole(role);
    const std::string name = Heading::Parse(given).name;
    Column column = Find([&](const Heading& heading) { return heading.name == name; });
    if (!column) column = Find([&](const Heading& heading) { return Folded(heading.name) == Folded(name); });
    const int64_t number = PlainInteger(given).value_or(0);
    if (!column && number >= 1 && number <= std::ssize(columns())) column = number - 1;
    if (column) return column;
    std::vector<std::string> names;
    for (const Heading& heading : columns()) names.push_back(Cite(heading.name));
    Fail(fmt::format("{} {} is no column; they are {}", flag, Cite(given), Joined(names)));
  }

  void FindKey() {
    if (WithRole(Role::kFrom) && WithRole(Role::kTo)) Fail("its header is that of edges; use `load edges`");
    Column key = Chosen("--key", options_.key, Role::kKey);
    if (!key)
      key = Find([](const Heading& heading) { return Lower(heading.name) == "id" && heading.role != Role::kSkipped; });
    if (!key) key = WithRole(Role::kAttribute);
    if (!key) Fail("no column is left to be the key");
    plan_.first = *key;
    plan_.label = WithRole(Role::kClasses);
    plan_.first_class = options_.class_name.empty() ? columns()[*key].group : options_.class_name;
    if (plan_.first_class.empty()) throw UnnamedTable("give the class of the nodes with --class");
  }

  void FindEnds() {
    if (options_.type.empty()) {
      plan_.label = Chosen("--type-column", options_.type_column, Role::kType);
      if (!plan_.label) plan_.label = WithRole(Role::kClasses);
      if (!plan_.label) throw UnnamedTable("give the name of the edges with --type, or its column with --type-column");
    }
    Column from = Chosen("--from", options_.from, Role::kFrom);
    Column to = Chosen("--to", options_.to, Role::kTo);
    const auto free = [&](const Heading& heading) {
      const auto column = static_cast<size_t>(&heading - columns().data());
      return heading.role == Role::kAttribute && column != from && column != to && column != plan_.label;
    };
    const auto named = [&](const std::string& word) {
      return Find([&](const Heading& heading) { return free(heading) && Lower(heading.name) == word; });
    };
    // A pair of usual names comes first: beside `from` and `to`, a column `source` says where the fact was found.
    for (const auto& [source, target] : {std::pair("from", "to"), {"source", "target"}, {"src", "dst"}}) {
      if (from || to || !named(source) || !named(target)) continue;
      from = named(source);
      to = named(target);
    }
    const Column source = Find([&](const Heading& heading) { return free(heading) && NamesSource(heading.name); });
    const Column target = Find([&](const Heading& heading) { return free(heading) && NamesTarget(heading.name); });
    if (!from && source && (to || target || source < 2U)) from = source;
    if (!to && target && (from || target < 2U)) to = target;
    // A column that the header leaves unnamed is an index of the rows, as pandas and R write it.
    const auto headed = [&](const Heading& heading) {
      return free(heading) && !layout_.headings[&heading - columns().data()].name.empty();
    };
    const bool enough = std::ranges::count_if(columns(), headed) >= (from ? 0 : 1) + (to ? 0 : 1);
    if (!from) from = enough ? Find(headed) : Find(free);
    if (!to) to = enough ? Find(headed) : Find(free);
    if (!from || !to) {
      Fail(fmt::format(
          "edges need two columns for their ends, but with {} as the delimiter it has {}; if that is wrong, "
          "give --delimiter",
          DelimiterName(layout_.dialect.delimiter), Count(columns().size(), "column")));
    }
    if (from == to) Fail("--from and --to name the same column");
    plan_.first = *from;
    plan_.second = *to;
    plan_.first_class = options_.from_class.empty() ? columns()[*from].group : options_.from_class;
    plan_.second_class = options_.to_class.empty() ? columns()[*to].group : options_.to_class;
  }

  void SettleRoles() {
    std::map<std::string, size_t> named;
    for (size_t i = 0; i < columns().size(); ++i) {
      Role& role = columns()[i].role;
      if (i == plan_.first) {
        role = options_.edges ? Role::kFrom : Role::kKey;
      } else if (options_.edges && i == plan_.second) {
        role = Role::kTo;
      } else if (i == plan_.label) {
        role = options_.edges ? Role::kType : Role::kClasses;
      } else if (role != Role::kSkipped) {
        role = Role::kAttribute;
      }
      if (role != Role::kAttribute && role != Role::kKey) continue;
      plan_.attributes.push_back(i);
      if (const auto [earlier, is_new] = named.emplace(columns()[i].name, i); !is_new) {
        Fail(fmt::format("columns {} and {} are both called {}; name them with --columns", earlier->second + 1, i + 1,
                         Cite(earlier->first)));
      }
    }
  }

  void SettleTypes() {
    for (const RelationInfo& declared : options_.declarations) {
      if (declared.name != (options_.edges ? options_.type : plan_.first_class)) continue;
      for (const RelationInfo::Attribute& attribute : declared.attributes) {
        Column column = Find([&](const Heading& heading) { return heading.name == attribute.name; });
        if (!column)
          column = Find([&](const Heading& heading) { return Lower(heading.name) == Lower(attribute.name); });
        if (!column) continue;
        columns()[*column].name = attribute.name;
        columns()[*column].type = attribute.type;
      }
    }
    for (const std::string& assignment : options_.types) {
      const size_t equals = assignment.rfind('=');
      const Heading typed = Heading::Parse("column:" + assignment.substr(equals + 1));
      if (equals == std::string::npos || equals == 0 || typed.type == CellType::kAny) {
        throw InputError("--as takes COLUMN=TYPE, with string, int, float, bool or date, not " + Cite(assignment));
      }
      Heading& heading = columns()[*Chosen("--as", assignment.substr(0, equals), Role::kAttribute)];
      heading.type = typed.type;
      heading.is_list = typed.is_list;
      heading.as_integers = typed.type == CellType::kInt;
    }
  }

  const std::string& file_name_;
  const Layout& layout_;
  const TableOptions& options_;
  TablePlan plan_;
};

}  // namespace

TablePlan PlanTable(const std::string& file_name, const Layout& layout, const TableOptions& options) {
  return Planner(file_name, layout, options).Plan();
}

}  // namespace tarski
