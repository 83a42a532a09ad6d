#include "storage/records.h"

#include "storage/bytes.h"

namespace tarski::storage {

std::string RecordKey::Bytes() const {
  std::string bytes;
  PutFixed(bytes, page.relation, 4);
  PutFixed(bytes, page.page, 3);
  if (part != 0) PutFixed(bytes, part, 8);
  return bytes;
}

}  // namespace tarski::storage
