#pragma once

#include <pthread.h>

namespace tarski {

/// How many cores the process may run on.
unsigned Cores();

/// Keeps a thread off one of them, the same for every thread, or lets it use all again. Needs at least two.
void KeepOffSpareCore(pthread_t thread, bool keep_off);

}  // namespace tarski
