/** The module `kdb` that scripts import. */
export const BINDING: string = String.raw`
import re

KEY_END, KEY_VALUE, KEY_META, KS_END = 0, 2, 8, 0
NAMESPACES = ["", "meta:", "spec:", "proc:", "dir:", "user:", "system:", "default:"]


def _bytes(text):
    return text.encode("utf-8", "surrogateescape")


def _split(name):
    """The namespace and the escaped parts."""
    namespace, slash, path = name.partition("/")
    if not slash or namespace not in NAMESPACES:
        raise ValueError("%r is not a key name" % name)
    parts = re.findall(r"(?:\\.|[^/\\])+", path, re.S)
    return namespace, ["#" + "_" * (len(p) - 2) + p[1:] if re.fullmatch(r"#[1-9][0-9]+", p) else p for p in parts]


def _unescape(part):
    return "" if part == "%" else re.sub(r"\\(.)", r"\1", part)


def _escape(part):
    if re.fullmatch(r"\.\.?|%|#[1-9][0-9]+", part):
        return "\\" + part
    return re.sub(r"[/\\]", r"\\\g<0>", part) or "%"


def _meta_name(name):
    return "meta:/" + "/".join(_split(name if name.startswith("meta:/") else "/" + name)[1])


class Key:
    """Its value is a str, bytes or None."""

    def __init__(self, name="/", *args):
        self.name, self.value, self._meta = name, "", {}
        if len(args) == 1:
            self.value, args = args[0], ()
        args = iter(args)
        for tag in args:
            if tag == KEY_VALUE:
                self.value = next(args)
            elif tag == KEY_META:
                self.setMeta(next(args), next(args))
            elif tag != KEY_END:
                raise ValueError("Key takes a name and a value, or KEY_VALUE and KEY_META with theirs")

    @property
    def name(self):
        return self._namespace + "/" + "/".join(self._parts)

    @name.setter
    def name(self, name):
        self._namespace, self._parts = _split(str(name))

    @property
    def basename(self):
        return _unescape(self._parts[-1]) if self._parts else ""

    def addBaseName(self, part):
        self._parts.append(_escape(part))

    def addName(self, path):
        self.name += "/" + path

    def isBelowOrSame(self, other):
        is_comparable = "" in (self._namespace, other._namespace) or self._namespace == other._namespace
        return is_comparable and self._parts[: len(other._parts)] == other._parts

    def isBelow(self, other):
        return self.isBelowOrSame(other) and len(self._parts) > len(other._parts)

    def isDirectBelow(self, other):
        return self.isBelowOrSame(other) and len(self._parts) == len(other._parts) + 1

    def isBinary(self):
        return self.value is None or isinstance(self.value, (bytes, bytearray))

    def isString(self):
        return not self.isBinary()

    def getMeta(self, name=None):
        if name is None:
            return KeySet(*(Key(*entry) for entry in self._meta.items()))
        name = _meta_name(name)
        return Key(name, self._meta[name]) if name in self._meta else None

    def hasMeta(self, name):
        return _meta_name(name) in self._meta

    def setMeta(self, name, value):
        if value is None:
            self.delMeta(name)
        else:
            self._meta[_meta_name(name)] = str(value)

    def delMeta(self, name):
        self._meta.pop(_meta_name(name), None)

    def dup(self):
        copy = Key(self.name, self.value)
        copy._meta = dict(self._meta)
        return copy

    def setError(self, code, reason, key=None):
        self._report("error", code, reason, key)

    def addWarning(self, code, reason, key=None):
        self._warnings = getattr(self, "_warnings", 0) + 1
        self._report("warnings/#%d" % (self._warnings - 1), code, reason, key)

    def _report(self, at, code, reason, key):
        for field, value in ("number", code), ("reason", reason), ("key", key):
            self.setMeta(at + "/" + field, value)

    def _order(self):
        return NAMESPACES.index(self._namespace), [_bytes(_unescape(part)) for part in self._parts]

    def __str__(self):
        return self.name

    __repr__ = __str__


class KeySet:
    def __init__(self, *keys):
        self._keys = {}
        # libelektra's constructor takes a size first, and KS_END last.
        self.extend(key for key in keys if not isinstance(key, int))

    def append(self, key):
        if isinstance(key, KeySet):
            self.extend(key)
        else:
            self._keys[key.name] = key
        return len(self)

    def extend(self, keys):
        for key in keys:
            self.append(key)

    def lookup(self, name):
        name = Key(name).name
        prefixes = ["proc:", "dir:", "user:", "system:", "default:", ""] if name.startswith("/") else [""]
        return next((self._keys[prefix + name] for prefix in prefixes if prefix + name in self._keys), None)

    def remove(self, name):
        key = self.lookup(name)
        return key and self._keys.pop(key.name)

    def cut(self, parent):
        parent = Key(parent)
        return KeySet(*[self._keys.pop(name) for name, key in list(self._keys.items()) if key.isBelowOrSame(parent)])

    def clear(self):
        self._keys.clear()

    def __len__(self):
        return len(self._keys)

    def __iter__(self):
        return iter(sorted(self._keys.values(), key=Key._order))

    def __contains__(self, name):
        return self.lookup(name) is not None

    def __getitem__(self, at):
        if isinstance(at, (int, slice)):
            return list(self)[at]
        if at not in self:
            raise KeyError(str(at))
        return self.lookup(at)
`;
