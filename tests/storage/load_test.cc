// Loads and exports, written in the text form of their messages.
#include <google/protobuf/text_format.h>

#include <algorithm>
#include <random>
#include <set>

#include "storage/exporter.h"
#include "storage/loader.h"
#include "storage/wire.h"
#include "tarski/v1/graph.pb.h"
#include "tests/storage/store_fixture.h"

namespace tarski {
namespace {

using Parts = std::vector<v1::GraphPart>;
using Texts = std::vector<std::string>;

Parts Parse(const Texts& texts) {
  Parts parts(texts.size());
  for (size_t i = 0; i < texts.size(); ++i)
    EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(texts[i], &parts[i]));
  return parts;
}

Texts Bytes(const Parts& parts) {
  Texts bytes;
  for (const v1::GraphPart& part : parts) bytes.push_back(part.SerializeAsString());
  return bytes;
}

class StorageLoad : public StoreFixture {
 protected:
  v1::LoadSummary Load(const Parts& parts) {
    Loader loader;
    for (const v1::GraphPart& part : parts) loader.Add(part);
    v1::LoadSummary summary;
    Write([&](WriteTransaction& transaction) { summary = loader.Apply(transaction); });
    return summary;
  }

  Parts Export() const {
    Parts parts(1);
    for (Exporter exporter(store_->Read().snapshot); exporter.Next(parts.back());) parts.emplace_back();
    parts.pop_back();
    return parts;
  }

  /// The pairs of a relation as sorted text.
  Texts Spelled(const std::string& name) const {
    const auto snapshot = store_->Read().snapshot;
    const auto spell = [&](Id id) {
      const Value value = ValueOf(*snapshot, id);
      if (value.kind() != Value::Kind::kLink) return Spell(value);
      return Spell(ValueOf(*snapshot, value.link().source)) + ">" + Spell(ValueOf(*snapshot, value.link().target));
    };
    Texts texts;
    for (const Pair pair : PairsOf(*snapshot, name)) texts.push_back(spell(pair.left) + " " + spell(pair.right));
    std::sort(texts.begin(), texts.end());
    return texts;
  }
};

TEST_F(StorageLoad, CountsWhatIsNew) {
  const std::string pairs =
      "edges {edge: 'e' source_class: 'C' sources {integers {integers: [3, 1, 3]}} "
      "targets {texts {utf8: 'abbca' lengths: [1, 3, 1]}}}";
  v1::LoadSummary summary = Load(Parse({pairs}));
  EXPECT_EQ(summary.ShortDebugString(),
            "edge_rows: 3 new_pairs: 2 repeated_rows: 1 classes { class_name: \"C\" new_members: 2 }");
  EXPECT_EQ(Spelled("e"), (Texts{"1 'bbc'", "3 'a'"}));
  summary = Load(Parse({pairs}));
  EXPECT_EQ(summary.ShortDebugString(), "edge_rows: 3 repeated_rows: 3 classes { class_name: \"C\" }");
  EXPECT_EQ(store_->Read().version, 1);
}

TEST_F(StorageLoad, NumbersLinksInOrderOfTheirEnds) {
  Load(Parse({"edges {edge: 'e' sources {integers {integers: [5]}} targets {integers {integers: [6]}}}"}));
  Load(
      Parse({"edges {edge: 'e' links: true sources {integers {integers: [8, 5, 8, 7]}} targets {integers {integers: "
             "[7, 6, 7, 8]}} "
             "attributes {name: 'w' cells {values {values [{integer: 1}, {}, {integer: 2}, {set {values [{integer: 3}, "
             "{integer: 4}]}}]}}}}"}));
  EXPECT_EQ(Spelled("w"), (Texts{"7>8 3", "7>8 4", "8>7 1", "8>7 2"}));
  // Ids 0 to 3 are the nodes and 4 to 7 the values. The bare pair that gained a twin comes next.
  const auto snapshot = store_->Read().snapshot;
  EXPECT_EQ(PairsOf(*snapshot, snapshot->catalog().relations.at("e").link_sources),
            (std::vector<Pair>{{8, 0}, {9, 0}, {10, 2}, {11, 3}, {12, 3}}));
  Load(Parse({"edges {edge: 'e' sources {integers {integers: [1]}} targets {integers {integers: [2]}}}", "clear: 'e'",
              "clear: 'none'"}));
  EXPECT_EQ(Spelled("e"), Texts{"1 2"});
  EXPECT_EQ(Spelled("w"), Texts());
  ExpectSound();
}

TEST_F(StorageLoad, CellsFollowTheDeclaredTypeWhereNothingIsLost) {
  const auto row = [](const std::string& attribute, const std::string& cell) {
    return "nodes {classes: 'C' nodes {integers {integers: 0}} attributes {name: '" + attribute +
           "' cells {values {values {" + cell + "}}}}}";
  };
  const std::string declaration =
      "relation {name: 'C' kind: 1 attributes [{name: 's' type: 1}, {name: 'i' type: 2}, "
      "{name: 'f' type: 3}, {name: 'b' type: 4}, {name: 'd' type: 5}]}";
  for (const std::string& bad : {row("i", "text: '007'"), row("i", "text: ''"), row("i", "real: 1.5"),
                                 row("f", "text: 'inf'"), row("b", "text: 'yes'"), row("d", "text: '2020-02-30'")}) {
    EXPECT_TRUE(Fails([&] { Load(Parse({declaration, bad})); }, ErrorCode::kSchema, {"C declares"})) << bad;
  }
  EXPECT_TRUE(store_->Read().snapshot->catalog().relations.empty());
  Load(Parse({declaration, row("s", "integer: 42"), row("i", "text: '-7'"), row("f", "text: '2.5'"),
              row("b", "text: 'true'"), row("d", "text: '2020-02-29'")}));
  EXPECT_EQ((std::vector{Spelled("s"), Spelled("i"), Spelled("f"), Spelled("b"), Spelled("d")}),
            (std::vector<Texts>{{"0 '42'"}, {"0 -7"}, {"0 2.5"}, {"0 true"}, {"0 DATE '2020-02-29'"}}));
  Load(Parse({row("i", "integer: 8"),
              "nodes {nodes {integers {integers: 1}} attributes {name: 'i' cells {integers {integers: 9}}}}",
              "clear_values {class_name: 'C' attributes: 'i'}"}));
  EXPECT_EQ(Spelled("i"), (Texts{"0 8", "1 9"}));
}

TEST_F(StorageLoad, RefusesMalformedParts) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "empty"},
      {"relation {name: 'r'}", "not said to be"},
      {"relation {name: 'r' kind: 1 single: true}", "not an edge"},
      {"relation {name: 'r' kind: 1 attributes {name: 'a'}}", "without a type"},
      {"view {name: 'v' kind: 2}", "no statement"},
      {"edges {}", "is empty"},
      {"edges {edge: 'e' sources {integers {integers: 1}}}", "1 sources but 0 targets"},
      {"edges {edge: 'e' attributes {name: 'a'}}", "links"},
      {"nodes {nodes {texts {utf8: 'ab' lengths: 3}}}", "add up"},
      {R"(nodes {nodes {texts {utf8: '\377' lengths: 1}}})", "UTF-8"},
      {R"(nodes {nodes {texts {utf8: '\303\251' lengths: [1, 1]}}})", "UTF-8"},
      {"nodes {nodes {objects {keys {utf8: 'a' lengths: 1}}}}", "class name"},
      {"nodes {nodes {values {values {}}}}", "null"},
      {"nodes {nodes {values {values {link: 'e#1'}}}}", "link"},
      {"nodes {nodes {values {values {real: nan}}}}", "finite"},
      {"nodes {nodes {values {values {date: 99999999}}}}", "date"},
      {"nodes {nodes {values {values {tuple {values {set {}}}}}}}", "set"},
      {"nodes {nodes {integers {integers: 1}} attributes {name: 'a'}}", "0 cells"}};
  for (const auto& bad : cases) {
    EXPECT_TRUE(Fails([&] { Load(Parse({bad.first})); }, ErrorCode::kInvalid, {bad.second})) << bad.first;
  }
}

TEST_F(StorageLoad, FindsTheValuesThatAreStoredAlready) {
  const auto node = [](int64_t number) {
    if (number % 2 == 0) return Value::Int(number);
    return Value::String(std::string(number % 601, 'x') + std::to_string(number));
  };
  const auto load = [&](WriteTransaction& transaction, int64_t first, int64_t end) {
    std::vector<Value> nodes;
    for (int64_t number = end - 1; number >= first; --number) nodes.push_back(node(number));
    v1::GraphPart part;
    part.mutable_nodes()->add_classes("C");
    ToWire(nodes, *part.mutable_nodes()->mutable_nodes());
    Loader loader;
    loader.Add(part);
    return loader.Apply(transaction).classes(0).new_members();
  };
  Write([&](WriteTransaction& transaction) { EXPECT_EQ(load(transaction, 0, 3000), 3000); });
  // Values are found whether they were committed, loaded or interned, in bulk and one by one.
  Write([&](WriteTransaction& transaction) {
    for (int64_t number = 0; number < 5000; ++number) transaction.Intern(node(number));
    EXPECT_EQ(transaction.dictionary_size(), 5000);
    EXPECT_EQ(load(transaction, 2000, 7000), 4000);
    EXPECT_EQ(load(transaction, 4000, 8000), 1000);
    for (int64_t number = 0; number < 9000; ++number) {
      ASSERT_EQ(ValueOf(transaction, transaction.Intern(node(number))), node(number));
    }
  });
  EXPECT_EQ(store_->Read().snapshot->dictionary_size(), 9000);
  EXPECT_EQ(Count("C"), 8000);
  ExpectSound();
}

TEST_F(StorageLoad, KeepsManyRandomPairsAndExportsThemAgain) {
  std::mt19937 random(5);
  const auto node = [&] {
    const int64_t number = random() % (random() % 4 == 0 ? 3 : 9000);
    const std::string text = std::string(number % 20, '\n') + std::to_string(number);
    const std::vector<Value> forms = {Value::Int(number * number * (number % 3 - 1)), Value::String(text),
                                      Value::Object("`", text)};
    return forms[number % 7 % 3];
  };
  Parts parts = Parse({"view {name: 'v' kind: 2 statements: ['one', 'two']}",
                       "relation {name: 'unused' kind: 2 single: true ends {from_class: 'A' to_class: 'B'}}"});
  std::set<std::string> expected;
  for (const size_t rows : {40'000, 3, 2000}) {
    std::vector<Value> sources(rows);
    std::vector<Value> targets(rows);
    for (size_t row = 0; row < rows; ++row) {
      sources[row] = node();
      targets[row] = node();
      expected.insert(Spell(sources[row]) + " " + Spell(targets[row]));
    }
    v1::EdgeBatch& batch = *parts.emplace_back().mutable_edges();
    batch.set_edge("e");
    ToWire(sources, *batch.mutable_sources());
    ToWire(targets, *batch.mutable_targets());
    EXPECT_EQ(FromWire(batch.targets()), targets);
    if (rows != 2000) continue;
    batch.set_links(true);
    batch.set_target_class("T");
    batch.add_attributes()->set_name("a");
    std::shuffle(targets.begin(), targets.end(), random);
    std::fill_n(targets.begin(), 500, Value());
    ToWire(targets, *batch.mutable_attributes(0)->mutable_cells());
    v1::NodeBatch nodes;
    *nodes.mutable_nodes() = batch.sources();
    *nodes.mutable_attributes() = batch.attributes();
    *parts.emplace_back().mutable_nodes() = nodes;
  }
  Load(parts);
  EXPECT_EQ(Spelled("e"), Texts(expected.begin(), expected.end()));
  ExpectSound();

  const Texts attribute = Spelled("a");
  const Parts exported = Export();
  folder_ = root_ + "/second";
  Reopen();
  Load(exported);
  EXPECT_TRUE(Bytes(Export()) == Bytes(exported));
  EXPECT_EQ(Spelled("e"), Texts(expected.begin(), expected.end()));
  EXPECT_EQ(Spelled("a"), attribute);
  const Catalog catalog = store_->Read().snapshot->catalog();
  EXPECT_EQ(catalog.views.at("v").statements, (Texts{"one", "two"}));
  EXPECT_TRUE(catalog.relations.at("unused").declaration.single);
}

}  // namespace
}  // namespace tarski
