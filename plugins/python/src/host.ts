import { BINDING } from "./binding.js";

/** The program that speaks ELEKTRA_PROCESS v1 for a script. */
export const HOST: string = String.raw`
import os, sys, traceback, types

# The protocol moves to descriptors of its own, out of the way of all that the script prints or starts.
requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)

kdb = sys.modules["kdb"] = types.ModuleType("kdb")
exec(compile(${JSON.stringify(BINDING)}, "kdb", "exec"), vars(kdb))

OPERATIONS = ["open", "get", "set", "error", "close"]
script = plugin = None


def text(data):
    return data.decode("utf-8", "surrogateescape")


def read_keys():
    keys = kdb.KeySet()
    requests.readline()
    for line in iter(requests.readline, b"$end\n"):
        *command, name_size, value_size = line.split()
        name, value = text(requests.read(int(name_size) + 1)[:-1]), requests.read(int(value_size) + 1)[:-1]
        if command[0] == b"$key":
            key = kdb.Key(name, value if command[1] == b"binary" else text(value))
            keys.append(key)
            continue
        if name == "binary" and key.value == b"":
            key.value = None
        if name != "binary" or value or key.isString():
            key.setMeta(name, text(value))
    return keys


def entry(command, name, value):
    name = kdb._bytes(name)
    return b"$%s %d %d\n%s\n%s\n" % (command, len(name), len(value), name, value)


def dump(keys):
    pieces = [b"kdbOpen 2\n"]
    for key in keys:
        if key.isBinary():
            pieces.append(entry(b"key binary", key.name, key.value or b""))
        else:
            pieces.append(entry(b"key string", key.name, kdb._bytes(str(key.value))))
        if key.value is None:
            pieces.append(entry(b"meta", "binary", b""))
        pieces += [entry(b"meta", name, kdb._bytes(value)) for name, value in key._meta.items()]
    return b"".join(pieces) + b"$end\n"


def load(config):
    global script, plugin
    script = config["/script"].value
    sys.path[0] = os.path.dirname(script)
    if "/python/path" in config:
        sys.path.append(config["/python/path"].value)
    module = sys.modules["elektra_script"] = types.ModuleType("elektra_script")
    module.__file__ = script
    with open(script, "rb") as source:
        exec(compile(source.read(), script, "exec"), vars(module))
    if not hasattr(module, "ElektraPlugin"):
        raise NameError("The script must define the class ElektraPlugin")
    plugin = module.ElektraPlugin()


def describe(error):
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == script]
    return "%s: %s (%s)" % (type(error).__name__, error, "%s:%d" % (script, lines[-1]) if lines else script)


def answer(operation, parent, keys):
    def message(result, returned):
        return result + dump([parent]) + (b"" if operation in ("open", "close") else dump(returned))

    try:
        if operation == "open":
            load(keys)
        method = getattr(plugin, operation, lambda *_: 0)
        status = method(parent) if operation == "close" else method(keys, parent)
        return message(b"error\n" if status is False or status == -1 else b"success\n", keys)
    except Exception as error:
        parent = kdb.Key()
        parent.setError("C01200" if plugin is None else "C01330", describe(error))
        return message(b"error\n", [])


def send(message):
    answers.write(message)
    answers.flush()


requests.readline()
send(b"ELEKTRA_PROCESS ACK v1\npython\n" + dump(kdb.Key("system:/elektra/modules/process/exports/has/" + name, "1") for name in OPERATIONS))
for line in iter(requests.readline, b""):
    operation = text(line).strip()
    if operation not in OPERATIONS:
        break
    parent = read_keys()[0]
    send(answer(operation, parent, None if operation == "close" else read_keys()))
`;
