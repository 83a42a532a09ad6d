#include "client/shell/line_editor.h"

#include <histedit.h>
#include <langinfo.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <cstdio>
#include <utility>

#include "client/files/text/unicode.h"
#include "client/files/wording.h"
#include "client/shell/terminal.h"
#include "client/tool/session.h"

namespace tarski::shell {
namespace {

constexpr int kHistoryEntries = 2000;
constexpr size_t kMostListed = 200;

using HistoryPtr = std::unique_ptr<History, decltype(&history_end)>;

HistoryPtr LoadHistory(const std::string& file) {
  HistoryPtr entries(history_init(), history_end);
  HistEvent event;
  history(entries.get(), &event, H_SETSIZE, kHistoryEntries);
  history(entries.get(), &event, H_SETUNIQUE, 1);
  if (!file.empty()) history(entries.get(), &event, H_LOAD, file.c_str());
  return entries;
}

/// Scripts are UTF-8 whatever the locale, and in the C locale libedit would drop all but ASCII.
void UseUtf8() {
  std::setlocale(LC_CTYPE, "");
  if (std::string_view(nl_langinfo(CODESET)) != "UTF-8") std::setlocale(LC_CTYPE, "C.UTF-8");
}

bool IsContinuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

/// Of sorted words, in whole characters.
std::string CommonPrefix(const std::vector<std::string>& words) {
  const std::string& first = words.front();
  auto end = std::mismatch(first.begin(), first.end(), words.back().begin(), words.back().end()).first;
  while (end != first.end() && IsContinuation(*end)) --end;
  return {first.begin(), end};
}

void List(const std::vector<std::string>& words) {
  const size_t shown = std::min(words.size(), kMostListed);
  size_t widest = 0;
  for (size_t i = 0; i < shown; ++i) widest = std::max(widest, DisplayWidth(words[i]) + 2);
  const size_t columns = std::max<size_t>(1, TerminalWidth(STDERR_FILENO) / std::max<size_t>(widest, 1));
  Say("");
  std::string line;
  for (size_t i = 0; i < shown; ++i) {
    line += words[i];
    if ((i + 1) % columns == 0 || i + 1 == shown) {
      Say(std::exchange(line, {}));
    } else {
      line.append(widest - DisplayWidth(words[i]), ' ');
    }
  }
  if (shown < words.size()) Say("and " + Count(words.size() - shown, "other"));
}

}  // namespace

struct LineEditor::State {
  static State& Of(EditLine* editor) {
    void* state = nullptr;
    el_get(editor, EL_CLIENTDATA, &state);
    return *static_cast<State*>(state);
  }

  static char* Prompt(EditLine* editor) { return Of(editor).prompt.data(); }

  /// Ctrl-C ends the line as the end of input would, which also leaves a search of the history.
  static int ReadKey(EditLine* editor, wchar_t* key) {
    using Kind = Keyboard::Event::Kind;
    State& state = Of(editor);
    while (!state.interrupted) {
      const Keyboard::Event event = state.keyboard.Next();
      *key = event.key;
      if (event.kind == Kind::kKey || event.kind == Kind::kEnd) return event.kind == Kind::kKey ? 1 : 0;
      state.interrupted = event.kind == Kind::kInterrupt;
      if (state.interrupted) break;
      el_resize(editor);
      std::fputs("\r", stderr);
      el_set(editor, EL_REFRESH);
    }
    return 0;
  }

  static unsigned char OnTab(EditLine* editor, int /*key*/) {
    try {
      return Of(editor).CompleteAtCursor();
    } catch (const std::exception&) {  // The next statement will report a server that is gone.
      return CC_ERROR;
    }
  }

  unsigned char CompleteAtCursor() const {
    const LineInfo* info = el_line(editor.get());
    const std::string line(info->buffer, info->cursor);
    if (Trim(line).empty()) {  // Pasted text is often indented with tabs.
      el_insertstr(editor.get(), "  ");
      return CC_REFRESH;
    }
    const auto [typed, words] = complete(line);
    if (words.empty()) return CC_ERROR;
    const std::string common = CommonPrefix(words);
    if (words.size() > 1 && common.size() <= typed) {
      List(words);
      return CC_REDISPLAY;
    }
    const auto characters =
        std::count_if(line.end() - static_cast<ptrdiff_t>(typed), line.end(), std::not_fn(IsContinuation));
    el_deletestr(editor.get(), static_cast<int>(characters));
    el_insertstr(editor.get(), common.c_str());
    return CC_REFRESH;
  }

  std::string history_file;
  Complete complete;
  HistoryPtr entries;
  std::unique_ptr<EditLine, decltype(&el_end)> editor;
  Keyboard keyboard;
  std::string prompt;
  bool interrupted = false;
};

LineEditor::LineEditor(std::string history_file, Complete complete) {
  UseUtf8();
  HistoryPtr entries = LoadHistory(history_file);
  // The prompt goes to standard error, so that results can be sent to a file.
  state_.reset(new State{std::move(history_file),
                         std::move(complete),
                         std::move(entries),
                         {el_init("tarski", stdin, stderr, stderr), el_end}});
  EditLine* editor = state_->editor.get();
  el_set(editor, EL_CLIENTDATA, state_.get());
  el_set(editor, EL_EDITOR, "emacs");
  el_set(editor, EL_PROMPT, State::Prompt);
  el_set(editor, EL_GETCFN, State::ReadKey);
  el_set(editor, EL_HIST, history, state_->entries.get());
  el_wset(editor, EL_ADDFN, L"tarski-complete", L"Complete a keyword or a name", State::OnTab);
  for (const auto& [keys, action] : {std::pair{"^I", "tarski-complete"},
                                     {"^R", "em-inc-search-prev"},
                                     {"^W", "ed-delete-prev-word"},
                                     {"\\e[1~", "ed-move-to-beg"},
                                     {"\\e[4~", "ed-move-to-end"},
                                     {"\\e[3~", "ed-delete-next-char"},
                                     {"\\e[1;5C", "em-next-word"},
                                     {"\\e[1;5D", "ed-prev-word"}}) {
    el_set(editor, EL_BIND, keys, action, nullptr);
  }
  el_source(editor, nullptr);
}

LineEditor::~LineEditor() = default;

LineEditor::Outcome LineEditor::Read(const std::string& prompt, std::string& line) {
  state_->prompt = prompt;
  state_->interrupted = false;
  state_->keyboard.ForgetSignals();
  el_resize(state_->editor.get());
  // Keys that follow the prompt at once must already find the terminal in the editor's mode.
  el_set(state_->editor.get(), EL_PREP_TERM, 1);
  int count = 0;
  const char* text = el_gets(state_->editor.get(), &count);
  if (state_->interrupted || text == nullptr) {
    Say(state_->interrupted ? "^C" : "");
    return state_->interrupted ? Outcome::kInterrupted : Outcome::kEnd;
  }
  line = text;
  while (line.ends_with('\n') || line.ends_with('\r')) line.pop_back();
  return Outcome::kLine;
}

void LineEditor::Remember(const std::string& entry) {
  HistEvent event;
  history(state_->entries.get(), &event, H_ENTER, entry.c_str());
  if (state_->history_file.empty()) return;
  const HistoryPtr saved = LoadHistory(state_->history_file);
  history(saved.get(), &event, H_ENTER, entry.c_str());
  if (history(saved.get(), &event, H_SAVE, state_->history_file.c_str()) < 0) {
    Say("warning: the history cannot be saved to " + std::exchange(state_->history_file, {}));
  }
}

}  // namespace tarski::shell
