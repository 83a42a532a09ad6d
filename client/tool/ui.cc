// `tarski ui`: the workbench on a local database.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <semaphore>
#include <thread>

#include "client/library/embedded.h"
#include "client/tool/interrupt.h"
#include "client/tool/session.h"

namespace tarski {
namespace {

/// Starts $BROWSER, or the desktop's choice. Without either, the user has the address.
void OpenBrowser(std::string address) {
  const char* chosen = std::getenv("BROWSER");
  const bool has_desktop = std::getenv("DISPLAY") != nullptr || std::getenv("WAYLAND_DISPLAY") != nullptr;
  std::string program = chosen != nullptr && *chosen != '\0' ? chosen : has_desktop ? "xdg-open" : "";
  if (program.empty()) return;

  // A browser outlives this process, so it gets neither its Ctrl-C nor the database's files.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  const std::array<char*, 3> arguments = {program.data(), address.data(), nullptr};
  pid_t child = 0;
  if (posix_spawnp(&child, program.c_str(), &files, &attributes, arguments.data(), environ) == 0) {
    std::thread([child] { waitpid(child, nullptr, 0); }).detach();
  } else {
    Say("cannot start " + program + "; open the address in a browser");
  }
  posix_spawn_file_actions_destroy(&files);
  posix_spawnattr_destroy(&attributes);
}

class Ui final : public Command {
 public:
  void Declare(Options& options) override {
    options.Option("--http", "HOST:PORT", address_, "A loopback address to serve on; by default a free port");
    options.Flag("--no-browser", no_browser_, "Only print the address");
  }

  void Run(Session& session) override {
    const std::string address = "http://" + session.embedded().ServeHttp(address_) + "/";
    std::counting_semaphore<> interrupted(0);
    const OnInterrupt guard([&] { interrupted.release(); });
    Say("serving " + address + " until Ctrl-C");
    if (!no_browser_) OpenBrowser(address);
    interrupted.acquire();
  }

 private:
  std::string address_ = "127.0.0.1:0";
  bool no_browser_ = false;
};

const Register<Ui> kUi({"ui", "Open the workbench on a local database", {"tarski ui --db family.db"}});

}  // namespace
}  // namespace tarski
