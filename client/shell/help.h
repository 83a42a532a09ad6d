#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tarski::shell {

std::vector<std::string> HelpTopics();

/// The page of examples on a topic. Throws CommandError, which lists the topics, if there is none.
std::string_view HelpPage(std::string_view topic);

}  // namespace tarski::shell
