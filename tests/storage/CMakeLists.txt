tarski_test(storage_test tarski_storage PkgConfig::ROCKSDB)
