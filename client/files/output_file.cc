#include "client/files/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "client/files/input_error.h"

namespace tarski {

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_ == "-") return;
  struct stat old{};
  const bool exists = lstat(path_.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    // Renaming would replace the pipe, device or link itself.
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  } else {
    draft_ = path_ + "." + std::to_string(getpid()) + ".part";
    descriptor_ = open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? old.st_mode & 0777 : 0666);
  }
  if (descriptor_ < 0) Fail();
}

OutputFile::~OutputFile() {
  if (path_ != "-") close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

void OutputFile::Flush() {
  for (size_t done = 0; done < buffer_.size();) {
    const ssize_t written = write(descriptor_, buffer_.data() + done, buffer_.size() - done);
    if (written < 0 && errno != EINTR) Fail();
    if (written > 0) done += written;
  }
  buffer_.clear();
}

void OutputFile::Commit() {
  Flush();
  if (draft_.empty()) return;
  if (fsync(descriptor_) != 0 || rename(draft_.c_str(), path_.c_str()) != 0) Fail();
  draft_.clear();
}

bool OutputFile::is_terminal() const { return isatty(descriptor_) != 0; }

void OutputFile::Fail() const {
  const std::string cause = std::strerror(errno);
  throw InputError("cannot write " + (path_ == "-" ? "to standard output" : path_) + ": " + cause);
}

}  // namespace tarski
