#include "algebra/kernels/condensation.h"

#include <algorithm>

#include "algebra/kernels/paged.h"

namespace tarski::kernels {
namespace {

using Step = Automaton::Step;

/// At the peak of building, the bytes for each node and each edge of the product.
constexpr double kNodeBytes = 96;
constexpr double kEdgeBytes = 12;

/// In a transitive closure the start state has the steps of the state that loops. Using that one halves the product.
std::optional<uint32_t> TwinOfStart(const Automaton& automaton) {
  const std::span<const Step> first = automaton.StepsFrom(automaton.start);
  if (first.empty()) return std::nullopt;
  const uint32_t twin = first[0].to;
  const std::span<const Step> later = automaton.StepsFrom(twin);
  const auto same = [](const Step& a, const Step& b) { return a.to == b.to && a.relation == b.relation; };
  if (automaton.start == automaton.final || twin == automaton.start ||
      !std::equal(first.begin(), first.end(), later.begin(), later.end(), same)) {
    return std::nullopt;
  }
  return twin;
}

}  // namespace

struct Condensation::Product {
  struct Node {
    uint32_t state;
    Id id;
  };

  uint32_t Number(Numbers& numbers, uint32_t state, Id id) {
    uint32_t& slot = numbers.Slot(id);
    if (slot == kNone) {
      slot = nodes.size();
      nodes.push_back({state, id});
    }
    return slot;
  }

  /// Follows every step from the nodes so far. Returns false on passing a limit.
  bool Explore(const Context& context, const Automaton& automaton, std::vector<Numbers>& numbers, double most) {
    const double memory = SpareMemory(context);
    std::vector<std::span<const Step>> steps(automaton.states);
    for (uint32_t state = 0; state < automaton.states; ++state) steps[state] = automaton.StepsFrom(state);
    std::vector<std::unique_ptr<Cursor>> cursors(automaton.steps.size());
    for (size_t index = 0; index < nodes.size(); ++index) {
      context.budget.Check();
      const Node node = nodes[index];
      for (const Step& step : steps[node.state]) {
        Ids row(&node.id, 1);
        if (step.paged != nullptr) {
          row = step.paged->Row(node.id);
        } else if (step.relation) {
          std::unique_ptr<Cursor>& cursor = cursors[&step - automaton.steps.data()];
          if (!cursor) cursor = step.relation->Open();
          row = cursor->Row(node.id);
        }
        for (const Id id : row) edges.items.push_back(Number(numbers[step.to], step.to, id));
      }
      edges.Close();
      const auto node_count = static_cast<double>(nodes.size());
      const auto edge_count = static_cast<double>(edges.items.size());
      if (node_count + edge_count > most || node_count * kNodeBytes + edge_count * kEdgeBytes > memory) return false;
    }
    return true;
  }

  std::vector<Node> nodes;
  Lists edges;
};

void Condensation::Numbers::AddPage(size_t page) {
  if (page >= pages_.size()) pages_.resize(page + 1);
  pages_[page].assign(size_t{1} << kBits, kNone);
}

std::shared_ptr<const Condensation> Condensation::Build(const Context& context, const Automaton& automaton,
                                                        double most) {
  auto built = std::make_shared<Condensation>();
  const std::optional<uint32_t> twin = TwinOfStart(automaton);
  built->strict_ = twin.has_value();
  built->start_ = twin.value_or(automaton.start);
  built->final_ = automaton.final;
  built->numbers_.resize(automaton.states);
  {
    Product product;
    for (const Id id : automaton.Starts()) product.Number(built->numbers_[built->start_], built->start_, id);
    if (!product.Explore(context, automaton, built->numbers_, std::min<double>(most, INT32_MAX))) return nullptr;
    built->Condense(context.budget, product);
  }
  built->PlantForest(context.budget);
  built->counts_ = std::vector<std::atomic<uint32_t>>(built->size());
  if (built->start_ != built->final_) built->looped_.resize(built->component_.size());
  return built;
}

void Condensation::Condense(const Budget& budget, const Product& product) {
  Components components = FindComponents(budget, product.edges);
  component_ = std::move(components.of_node);
  const size_t count = components.members.size();
  cyclic_.resize(count);
  successors_.offsets.reserve(count + 1);
  ends_.offsets.reserve(count + 1);
  std::vector<uint32_t> last_seen_from(count, kNone);
  for (uint32_t component = 0; component < count; ++component) {
    for (const uint32_t member : components.members[component]) {
      budget.Check();
      const Product::Node& node = product.nodes[member];
      if (node.state == final_) {
        ends_.items.push_back(node.id);
      } else if (node.state == start_) {
        starts_.items.push_back(node.id);
      }
      for (const uint32_t target : product.edges[member]) {
        const uint32_t next = component_[target];
        if (std::exchange(last_seen_from[next], component) == component) continue;
        if (next == component) {
          cyclic_[component] = true;
        } else {
          successors_.items.push_back(next);
        }
      }
    }
    successors_.Close();
    ends_.Close();
    if (start_ != final_) starts_.Close();
  }
}

void Condensation::PlantForest(const Budget& budget) {
  places_.resize(size());
  // The edges met along the heaviest path stand in for the cost of a search, which is what a parent saves.
  std::vector<uint32_t> heaviness(size());
  for (uint32_t component = 0; component < size(); ++component) {
    budget.Check();
    uint32_t heaviest = 0;
    for (const uint32_t next : successors_[component]) {
      if (heaviness[next] > heaviest) std::tie(heaviest, places_[component].parent) = std::pair(heaviness[next], next);
    }
    heaviness[component] = heaviest + successors_[component].size() + 1;
  }
  // Parents have lower numbers, so sizes add up downward and places are given out upward.
  std::vector<uint32_t> sizes(size(), 1);
  for (size_t component = size(); component-- > 0;) {
    if (places_[component].parent != kNone) sizes[places_[component].parent] += sizes[component];
  }
  order_.resize(size());
  uint32_t roots_end = 0;
  for (uint32_t component = 0; component < size(); ++component) {
    budget.Check();
    Place& place = places_[component];
    uint32_t& next_free = place.parent == kNone ? roots_end : places_[place.parent].last;
    place.first = next_free;
    place.last = place.first + 1;
    next_free += sizes[component];
    order_[place.first] = component;
  }
}

}  // namespace tarski::kernels
