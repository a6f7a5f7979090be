packages:
  - packages/*
  - plugins/*
  - tools/*

# Tests and examples import any workspace package. Declaring that would make a cycle
# (plugin -> testing -> kdb -> plugin); the import rule checks what sources declare.
publicHoistPattern:
  - "@elektra/*"

ignoredBuiltDependencies:
  - esbuild
  - odbc
  - zeromq
