#include "storage/folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <xxhash.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <tuple>

#include "algebra/error.h"
#include "storage/bytes.h"
#include "storage/store.h"

namespace tarski::storage {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kFormatPrefix = "tarski format ";
constexpr std::string_view kDraftPrefix = "FORMAT.new";

[[noreturn]] void Fail(const std::string& folder, const std::error_code& error) {
  throw Error(error == std::errc::no_space_on_device ? ErrorCode::kExhausted : ErrorCode::kUnavailable,
              fmt::format("cannot use {} as a database folder: {}", folder, error.message()));
}

/// Leaves out what a fresh volume, or a creation that was cut short, may hold.
std::vector<std::string> FileNames(const std::string& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    std::string name = entry->path().filename();
    if (name != "lost+found" && !name.starts_with(kDraftPrefix)) names.push_back(std::move(name));
  }
  if (error && error != std::errc::no_such_file_or_directory) Fail(folder, error);
  return names;
}

void CreateFolder(const std::string& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) Fail(folder, error);
}

/// Writes the text, if there is one, and syncs the file or folder.
std::error_code Persist(const std::string& path, int flags, std::string_view text = {}) {
  errno = 0;
  const int file = open(path.c_str(), flags | O_CLOEXEC, 0644);
  const bool done = file >= 0 &&
                    (text.empty() || write(file, text.data(), text.size()) == static_cast<ssize_t>(text.size())) &&
                    fsync(file) == 0;
  const std::error_code error(done ? 0 : errno != 0 ? errno : ENOSPC, std::generic_category());
  if (file >= 0) close(file);
  return error;
}

/// Empty if the file cannot be read.
std::string Contents(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

void RequireSealedManifest(const std::string& folder) {
  std::istringstream seal(Contents(folder + "/SEAL"));
  std::string name;
  size_t size = 0;
  uint64_t checksum = 0;
  if (!(seal >> name >> size >> checksum) || seal.get() != '\n') return;
  // In this order, since a process that is opening the database replaces CURRENT and then deletes the old manifest.
  const std::string manifest = Contents(folder + "/" + name);
  if (Contents(folder + "/CURRENT") != name + "\n") return;
  if (manifest.size() < size || XXH3_64bits(manifest.data(), size) != checksum) {
    ThrowDamaged(fmt::format("{}/{} is not as it was when the database was closed", folder, name));
  }
}

void RequireFormat(const std::string& folder) {
  std::ifstream file(folder + "/FORMAT");
  if (!file) Fail(folder, {errno, std::generic_category()});
  std::string line;
  std::getline(file, line);
  if (!line.starts_with(kFormatPrefix)) {
    throw Error(ErrorCode::kUnavailable, fmt::format("{} has a FORMAT file that is not Tarski's", folder));
  }
  if (const std::string version = line.substr(kFormatPrefix.size(), 20); version != std::to_string(kFormatVersion)) {
    throw Error(ErrorCode::kUnavailable,
                fmt::format("the database {} has format version {}, and this build reads only version {}; "
                            "open it with the Tarski that wrote it, or a later one",
                            folder, version, kFormatVersion));
  }
}

}  // namespace

void RequireDatabaseFolder(const std::string& folder, bool create) {
  const std::vector<std::string> names = FileNames(folder);
  if (names.empty()) {
    if (!create) throw Error(ErrorCode::kUnavailable, fmt::format("there is no database in {}", folder));
    CreateFolder(folder);
    return MarkAsDatabase(folder);
  }
  bool has_format = false;
  bool has_current = false;
  bool has_data = false;
  for (const std::string& name : names) {
    has_format |= name == "FORMAT";
    has_current |= name == "CURRENT";
    has_data |= name.ends_with(".sst") || name.ends_with(".log");
  }
  if (!has_format) {
    throw Error(ErrorCode::kUnavailable,
                fmt::format("{} is not empty and is not a Tarski database (it has no FORMAT file)", folder));
  }
  RequireFormat(folder);
  // RocksDB would start afresh and delete the table files.
  if (has_data && !has_current) ThrowDamaged(fmt::format("{}/CURRENT is missing", folder));
  RequireSealedManifest(folder);
}

void RequireEmptyFolder(const std::string& folder) {
  if (!FileNames(folder).empty()) {
    throw Error(ErrorCode::kInvalid, fmt::format("{} is not empty; a backup is restored into an empty folder", folder));
  }
  CreateFolder(folder);
}

void EmptyFolder(const std::string& folder) {
  std::error_code ignored;
  for (const std::string& name : FileNames(folder)) fs::remove(fs::path(folder) / name, ignored);
}

void MarkAsDatabase(const std::string& folder) {
  const std::string draft = fmt::format("{}/{}{}", folder, kDraftPrefix, getpid());
  std::error_code error =
      Persist(draft, O_WRONLY | O_CREAT | O_TRUNC, fmt::format("{}{}\n", kFormatPrefix, kFormatVersion));
  if (!error) fs::rename(draft, folder + "/FORMAT", error);
  if (!error) error = Persist(folder, O_RDONLY);
  if (error) Fail(folder, error);
  // The folder's own entry. A parent that we may not read cannot be synced, and is no reason to refuse.
  std::ignore = Persist(folder + "/..", O_RDONLY);
}

void SealManifest(const std::string& folder) {
  std::string name;
  std::ifstream(folder + "/CURRENT") >> name;
  const std::string manifest = Contents(folder + "/" + name);
  if (manifest.empty() || Persist(folder + "/" + name, O_RDONLY)) return;
  std::ofstream(folder + "/SEAL") << fmt::format("{} {} {}\n", name, manifest.size(),
                                                 XXH3_64bits(manifest.data(), manifest.size()));
}

}  // namespace tarski::storage
