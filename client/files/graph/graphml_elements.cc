#include "client/files/graph/graphml_elements.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "client/files/graph/literal_scanner.h"
#include "client/files/input_error.h"
#include "client/files/table/column_type.h"
#include "client/files/text/unicode.h"

namespace tarski {
namespace {

constexpr std::string_view kBlanks = " \t\r\n";

std::string_view Stripped(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(kBlanks)));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

std::string Required(const XmlAttributes& attributes, std::string_view element, std::string_view name) {
  if (!attributes[name]) throw InputError(fmt::format("the <{}> has no {}", element, name));
  return std::string(*attributes[name]);
}

Datum ExactValue(const XmlAttributes& attributes) {
  const auto literal = attributes["tarski:value"];
  if (!literal) return {};
  try {
    LiteralScanner scanner("", *literal, 0, literal->size());
    Datum value = scanner.Value();
    if (!scanner.AtEnd()) scanner.Fail("");
    return value;
  } catch (const InputError&) {
    throw InputError("tarski:value holds " + Cite(*literal) + ", which is no literal");
  }
}

/// Null for empty text, and for the NaN that programs write for a missing number.
Datum Typed(std::string_view text, CellType type, const std::string& name) {
  const std::string_view stripped = Stripped(text);
  const bool on_own_line =
      text.starts_with('\n') && text.find('\n', text.find_last_not_of(kBlanks)) != std::string_view::npos;
  if (type != CellType::kString || on_own_line || stripped.empty()) text = stripped;
  Datum value;
  if (text.empty() || (type == CellType::kFloat && Lower(text) == "nan")) return value;
  const bool separated =
      (type == CellType::kInt || type == CellType::kFloat) && text.find(',') != std::string_view::npos;
  if (separated || (type == CellType::kDate && !IsoDay(text)) || !CellReading{type}.Read(text, value)) {
    throw InputError(fmt::format("{} is no {}, the type of the key {}", Cite(text), TypeName(type), Cite(name)));
  }
  return value;
}

/// Neo4j writes `:Person:Actor`, and TinkerPop `Person::Actor`.
void AddLabels(const Datum& value, bool splits, std::vector<std::string>& labels) {
  for (const Datum& item : ValuesOf(value)) {
    const std::string text = Plain(item);
    for (size_t from = 0; from < text.size();) {
      const std::string label = text.substr(from, splits ? text.find(':', from) - from : std::string::npos);
      if (!label.empty() && std::count(labels.begin(), labels.end(), label) == 0) labels.push_back(label);
      from += label.size() + 1;
    }
  }
}

}  // namespace

void GraphmlElements::Open(std::string_view element, const XmlAttributes& attributes) {
  if (depth_in_value_ > 0) {
    ++depth_in_value_;
    if (!std::exchange(has_markup_, true)) text_.clear();
    // yEd keeps the caption of a node or edge inside its drawing.
    if ((element == "NodeLabel" || element == "EdgeLabel") && Stripped(text_).empty()) caption_depth_ = depth_in_value_;
    return;
  }
  if (path_.empty()) {
    if (element != "graphml") throw InputError("this is XML, but not GraphML: it begins with " + Cite(element));
    by_tarski_ = attributes["xmlns:tarski"].has_value();
  } else if (element == "key") {
    OpenKey(attributes);
  } else if (element == "graph") {
    if (!undirected_.empty()) left_out_.insert("the nesting of graphs");
    undirected_.push_back(attributes["edgedefault"] == "undirected");
  } else if (element == "node" || element == "edge") {
    OpenElement(element == "edge", attributes);
  } else if (element == "data" || (element == "default" && path_.back() == "key")) {
    if (element == "data") OpenData(attributes);
    depth_in_value_ = 1;
    has_markup_ = false;
    text_.clear();
    return;
  } else if (element == "hyperedge" || element == "locator") {
    throw InputError(fmt::format("a <{}> cannot be loaded", element));
  } else if (element == "port") {
    left_out_.insert("ports");
  }
  path_.emplace_back(element);
}

void GraphmlElements::OpenKey(const XmlAttributes& attributes) {
  const std::string id = Required(attributes, "key", "id");
  const auto type = TypeNamed(attributes["attr.type"].value_or("string"));
  const Key key{std::string(attributes["attr.name"].value_or(attributes["yfiles.type"] ? "label" : id)),
                std::string(attributes["for"].value_or("all")), type.value_or(CellType::kString)};
  // Neo4j gives one id to a key of nodes and to one of edges.
  key_ = &(keys_[key.domain + " " + id] = key);
  if (const Datum exact = ExactValue(attributes); exact.kind == Datum::Kind::kText) key_->name = exact.text;
  if (key_->name.empty()) key_->name = id;
  if (by_tarski_ && (id == "labels" || id == "labelE")) key_->name.clear();
}

void GraphmlElements::OpenElement(bool is_edge, const XmlAttributes& attributes) {
  GraphmlElement& element = pending_.emplace_back().element;
  element.is_edge = is_edge;
  if (is_edge) {
    element.source = Required(attributes, "edge", "source");
    element.target = Required(attributes, "edge", "target");
    element.undirected =
        attributes["directed"] ? attributes["directed"] == "false" : !undirected_.empty() && undirected_.back();
  } else {
    element.id = Required(attributes, "node", "id");
    element.exact = ExactValue(attributes);
    if (element.exact.kind == Datum::Kind::kSet) throw InputError("a set cannot be a node");
  }
  if (const auto label = attributes[is_edge ? "label" : "labels"]) {
    Assign({is_edge ? "label" : "labels"}, Datum::Text(*label), element);
  }
}

void GraphmlElements::OpenData(const XmlAttributes& attributes) {
  const std::string id = Required(attributes, "data", "key");
  exact_ = ExactValue(attributes);
  key_ = nullptr;
  if (path_.back() != "node" && path_.back() != "edge") {
    left_out_.insert("data of the graph as a whole");
    return;
  }
  for (const std::string& domain : {path_.back(), std::string("all"), std::string("node"), std::string("edge")}) {
    const auto found = keys_.find(domain + " " + id);
    if (key_ == nullptr && found != keys_.end()) key_ = &found->second;
  }
  // Some programs declare no keys. The values are then text.
  if (key_ == nullptr) key_ = &(keys_["all " + id] = Key{id.empty() ? "data" : id, "all"});
}

void GraphmlElements::Text(std::string_view text) {
  if (depth_in_value_ > 0 && (!has_markup_ || depth_in_value_ == caption_depth_)) text_ += text;
}

void GraphmlElements::Close(std::string_view element) {
  if (depth_in_value_ == 0) {
    if (element == "graph") undirected_.pop_back();
    if (element == "node" || element == "edge") CloseElement();
    path_.pop_back();
    return;
  }
  if (depth_in_value_ == caption_depth_) caption_depth_ = 0;
  if (--depth_in_value_ > 0 || key_ == nullptr) return;
  if (element == "default") {
    key_->fallback = text_;
    return;
  }
  Pending& owner = pending_.back();
  owner.seen.insert(key_);
  if (!has_markup_)
    return Assign(*key_, exact_.is_null() ? Typed(text_, key_->type, key_->name) : exact_, owner.element);
  left_out_.insert("drawings and other markup in data");
  if (!Stripped(text_).empty()) owner.element.attributes.push_back({"label", Datum::Text(Stripped(text_))});
}

void GraphmlElements::CloseElement() {
  auto& [element, seen] = pending_.back();
  for (const auto& [id, key] : keys_) {
    if (key.fallback && !seen.contains(&key) && (key.domain == "all" || key.domain == path_.back())) {
      Assign(key, Typed(*key.fallback, key.type, key.name), element);
    }
  }
  take_(element);
  pending_.pop_back();
}

bool GraphmlElements::HoldsLabels(const Key& key, const GraphmlElement& element) const {
  if (by_tarski_ || key.type != CellType::kString) return key.name.empty();
  return element.is_edge ? edge_labels_ && (key.name == "labelE" || key.name == "label")
                         : key.name == "labelV" || key.name == "labels";
}

void GraphmlElements::Assign(const Key& key, Datum value, GraphmlElement& element) const {
  if (value.is_null()) return;
  if (HoldsLabels(key, element))
    return AddLabels(value, !element.is_edge && value.kind != Datum::Kind::kSet, element.labels);
  auto& attributes = element.attributes;
  const auto earlier =
      std::find_if(attributes.begin(), attributes.end(), [&](const auto& a) { return a.name == key.name; });
  if (earlier == attributes.end()) return attributes.push_back({key.name, std::move(value)});
  Datum all{Datum::Kind::kSet};
  for (const Datum* part : {&earlier->value, &value})
    all.items.insert(all.items.end(), ValuesOf(*part).begin(), ValuesOf(*part).end());
  earlier->value = std::move(all);
}

}  // namespace tarski
