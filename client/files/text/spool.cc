#include "client/files/text/spool.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "client/files/input_error.h"

namespace tarski {
namespace {

constexpr size_t kMemoryBytes = size_t{4} << 20;

[[noreturn]] void Fail(const std::string& action) { throw InputError(action + ": " + std::strerror(errno)); }

std::string TemporaryFolder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/var/tmp";
}

struct OpenFile {
  int descriptor;
  ~OpenFile() {
    if (descriptor > STDIN_FILENO) close(descriptor);
  }
};

}  // namespace

Spool::~Spool() {
  if (!mapped_.empty()) munmap(const_cast<char*>(mapped_.data()), mapped_.size());
  if (file_ >= 0) close(file_);
}

std::unique_ptr<Spool> Spool::OfFile(const std::string& path) {
  const std::string action = "cannot read " + (path == "-" ? "standard input" : path);
  const OpenFile file{path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC)};
  struct stat status{};
  if (file.descriptor < 0 || fstat(file.descriptor, &status) != 0) Fail(action);

  auto spool = std::make_unique<Spool>();
  if (S_ISREG(status.st_mode) && static_cast<size_t>(status.st_size) > kMemoryBytes &&
      lseek(file.descriptor, 0, SEEK_CUR) == 0) {
    spool->Map(file.descriptor, status.st_size);
    return spool;
  }
  std::string buffer(size_t{64} << 10, '\0');
  while (const ssize_t count = read(file.descriptor, buffer.data(), buffer.size())) {
    if (count < 0 && errno != EINTR) Fail(action);
    if (count > 0) spool->Append({buffer.data(), static_cast<size_t>(count)});
  }
  return spool;
}

void Spool::Append(std::string_view bytes) {
  memory_ += bytes;
  if (memory_.size() > kMemoryBytes) Spill();
}

std::string_view Spool::View() {
  if (file_ >= 0 && mapped_.empty()) {
    Spill();
    memory_.shrink_to_fit();
    Map(file_, spilled_);
  }
  return mapped_.empty() ? memory_ : mapped_;
}

void Spool::ReleasePages() const {
  if (!mapped_.empty()) madvise(const_cast<char*>(mapped_.data()), mapped_.size(), MADV_DONTNEED);
}

void Spool::Spill() {
  const std::string action =
      "cannot write a temporary file in " + TemporaryFolder() + " (set TMPDIR for another place)";
  if (file_ < 0) {
    std::string path = TemporaryFolder() + "/tarski-XXXXXX";
    file_ = mkostemp(path.data(), O_CLOEXEC);
    if (file_ < 0) Fail(action);
    unlink(path.c_str());
  }
  for (size_t done = 0; done < memory_.size();) {
    const ssize_t count = write(file_, memory_.data() + done, memory_.size() - done);
    if (count < 0 && errno != EINTR) Fail(action);
    if (count > 0) done += count;
  }
  spilled_ += memory_.size();
  memory_.clear();
}

void Spool::Map(int descriptor, size_t size) {
  void* pages = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  if (pages == MAP_FAILED) Fail("cannot map the file into memory");
  madvise(pages, size, MADV_SEQUENTIAL);
  mapped_ = {static_cast<const char*>(pages), size};
}

}  // namespace tarski
