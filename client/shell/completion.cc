#include "client/shell/completion.h"

#include <algorithm>
#include <sstream>

#include "client/files/datum.h"
#include "client/files/text/unicode.h"

namespace tarski::shell {
namespace {

constexpr const char* kTqlWords =
    "ACYCLIC ANALYZE AND AS ASC ATTRIBUTE BOOL BY CLASS CONTAINS CREATE DATALOG DATE DEFINE DELETE DESC DIFFERENT "
    "DISTINCT DROP EDGE EMPTY ENDS EXISTS EXPLAIN FLOAT FROM GRAPH IN INT IS LIMIT MATCH MERGE NODES NOT NULL OF OR "
    "ORDER REMOVE RETURN SET SIMPLE SINGLE SKIP STARTS STRING TO TRAIL UNION VIEW WHERE WITH YIELD abs( avg( "
    "char_length( classes( collect( count( false greatest( key( least( length lower( max( min( product( shortest( "
    "size( source( sum( target( true type( upper(";

constexpr const char* kAlgebraWords =
    "append( closure( compl( compl1( compose( create( cross( delete( deletevar( diff( ediff einter else eunion for "
    "gecompose( id( if in inter( inv( lecompose( lid( load( ltag( necompose( new( oid_strat rel_oid rid( rtag( scan( "
    "sell( selr( show_dict sstag( stag( store( tau( then tup_oid union(";

/// A keyword that was begun in lower case goes on so.
void AddKeywords(std::string_view typed, Language language, std::vector<std::string>& words) {
  const std::string lower = Lower(typed);
  std::istringstream keywords(language == Language::kTql ? kTqlWords : kAlgebraWords);
  for (std::string keyword; keywords >> keyword;) {
    if (!Lower(keyword).starts_with(lower)) continue;
    words.push_back(!typed.empty() && typed == lower ? Lower(keyword) : keyword);
  }
}

/// After these a name of TQL stands, and no keyword.
bool PrecedesName(std::string_view token) {
  return token.size() == 1 && std::string_view(":.^|!").find(token) != std::string_view::npos;
}

}  // namespace

Completions CompleteWord(std::string_view typed, std::vector<std::string> words) {
  std::erase_if(words, [&](const std::string& word) { return !word.starts_with(typed); });
  std::sort(words.begin(), words.end());
  return {typed.size(), std::move(words)};
}

Completions CompleteScript(std::string_view script, Language language,
                           const std::function<std::vector<std::string>()>& names) {
  Scan scan(script);
  if (scan.open != 0 && scan.open != '`') return {};
  std::string_view typed;
  if (!scan.tokens.empty() && scan.tokens.back().text.end() == script.end() &&
      (scan.open == '`' || IsWordByte(script.back()))) {
    typed = scan.tokens.back().text;
    scan.tokens.pop_back();
  }

  Completions completions{typed.size()};
  std::vector<std::string>& words = completions.words;
  const bool is_name = scan.open == '`' || (!scan.tokens.empty() && PrecedesName(scan.tokens.back().text));
  if (!is_name) AddKeywords(typed, language, words);
  const bool keyword_first = language == Language::kTql && scan.depth == 0 && !words.empty() && !typed.empty();
  for (const std::string& name : keyword_first ? std::vector<std::string>() : names()) {
    if (Printable(name) != name) continue;
    const std::string spelled = QuotedName(name);
    if (name.starts_with(typed) || spelled.starts_with(typed) || ("`" + name).starts_with(typed))
      words.push_back(spelled);
  }
  std::sort(words.begin(), words.end());
  words.erase(std::unique(words.begin(), words.end()), words.end());
  return completions;
}

}  // namespace tarski::shell
