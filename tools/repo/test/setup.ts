import { statSync } from "node:fs";

// If the last synchronous stat was of a socket or a pipe, Node's realpathSync stops following links. The next import
// would then load a second copy of a workspace package, whose keys and errors are strangers to the first.
statSync(import.meta.dirname);
