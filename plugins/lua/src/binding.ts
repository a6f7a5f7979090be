/** The table `kdb` that scripts use. */
export const BINDING: string = String.raw`
local RANKS = { [""] = 1, ["meta:"] = 2, ["spec:"] = 3, ["proc:"] = 4, ["dir:"] = 5, ["user:"] = 6, ["system:"] = 7, ["default:"] = 8 }
local Key, KeySet = {}, {}
kdb = { KEY_END = 0, KEY_VALUE = 2, KEY_META = 8, KS_END = 0 }
package.loaded.kdb = kdb

-- The namespace and the escaped parts.
local function split(name)
  local namespace, path = tostring(name):match("^([^/]*)/(.*)$")
  if not RANKS[namespace] then error(("%q is not a key name"):format(tostring(name)), 0) end
  local parts = {}
  -- No name holds NUL, so it can stand for the slashes that are not escaped.
  for part in path:gsub("(\\?)([/\\])", function(escape, sign) return escape .. sign == "/" and "\0" end):gmatch("[^\0]+") do
    parts[#parts + 1] = part:match("^#[1-9]%d+$") and "#" .. ("_"):rep(#part - 2) .. part:sub(2) or part
  end
  return namespace, parts
end

local function unescape(part)
  return part == "%" and "" or (part:gsub("\\(.)", "%1"))
end

local function escape(part)
  if part == "" then return "%" end
  if part == "%" or part:match("^%.%.?$") or part:match("^#[1-9]%d+$") then return "\\" .. part end
  return (part:gsub("[/\\]", "\\%0"))
end

local function metaName(name)
  return "meta:/" .. table.concat(select(2, split("/" .. name:gsub("^meta:/", ""))), "/")
end

function kdb.Key(name, ...)
  local key, arguments, at = setmetatable({ _meta = {}, _value = "", _warnings = 0 }, Key), table.pack(...), 1
  key.name = name or "/"
  if arguments.n == 1 then key.value, at = arguments[1], 2 end
  while at <= arguments.n and arguments[at] ~= kdb.KEY_END do
    if arguments[at] == kdb.KEY_VALUE then key.value, at = arguments[at + 1], at + 2
    elseif arguments[at] == kdb.KEY_META then key:setMeta(arguments[at + 1], arguments[at + 2]); at = at + 3
    else error("Key takes a name and a value, or KEY_VALUE and KEY_META with theirs", 2) end
  end
  return key
end

function Key:__index(field)
  if field == "name" then return self._namespace .. "/" .. table.concat(self._parts, "/") end
  if field == "basename" then return unescape(self._parts[#self._parts] or "") end
  if field == "value" or field == "string" or field == "binary" then return rawget(self, "_value") end
  return Key[field]
end

function Key:__newindex(field, value)
  if field == "name" then self._namespace, self._parts = split(value)
  elseif field == "value" or field == "string" or field == "binary" then
    rawset(self, "_value", value ~= nil and tostring(value) or nil)
    if field ~= "value" then self._isBinary = field == "binary" end
  else rawset(self, field, value) end
end

function Key:__tostring() return self.name end
function Key:isBinary() return self._isBinary == true or self._value == nil end
function Key:isString() return not self:isBinary() end
function Key:addBaseName(part) table.insert(self._parts, escape(tostring(part))) end
function Key:addName(path) self.name = self.name .. "/" .. path end

function Key:isBelowOrSame(other)
  if self._namespace ~= other._namespace and self._namespace ~= "" and other._namespace ~= "" then return false end
  for at, part in ipairs(other._parts) do
    if self._parts[at] ~= part then return false end
  end
  return true
end

function Key:isBelow(other) return self:isBelowOrSame(other) and #self._parts > #other._parts end
function Key:isDirectBelow(other) return self:isBelowOrSame(other) and #self._parts == #other._parts + 1 end

function Key:getMeta(name)
  if name then return self:hasMeta(name) and kdb.Key(metaName(name), self._meta[metaName(name)]) or nil end
  local all = kdb.KeySet()
  for entry, value in pairs(self._meta) do all:append(kdb.Key(entry, value)) end
  return all
end

function Key:hasMeta(name) return self._meta[metaName(name)] ~= nil end
function Key:setMeta(name, value) self._meta[metaName(name)] = value ~= nil and tostring(value) or nil end
function Key:delMeta(name) self:setMeta(name, nil) end

function Key:dup()
  local copy = kdb.Key(self.name, self._value)
  copy._isBinary = self._isBinary
  for entry, value in pairs(self._meta) do copy._meta[entry] = value end
  return copy
end

local function report(parent, at, code, reason, key)
  for field, value in pairs({ number = code, reason = reason, key = key }) do parent:setMeta(at .. "/" .. field, value) end
end

function Key:setError(code, reason, key) report(self, "error", code, reason, key) end

function Key:addWarning(code, reason, key)
  report(self, "warnings/#" .. self._warnings, code, reason, key)
  self._warnings = self._warnings + 1
end

function kdb.KeySet(...)
  local keys = setmetatable({ _keys = {} }, KeySet)
  -- libelektra's constructor takes a size first, and KS_END last.
  for _, key in ipairs({ ... }) do
    if type(key) ~= "number" then keys:append(key) end
  end
  return keys
end

local function sorted(keys)
  if not keys._sorted then
    local list, order = {}, {}
    for _, key in pairs(keys._keys) do
      local parts = { RANKS[key._namespace] }
      for at, part in ipairs(key._parts) do parts[at + 1] = unescape(part) end
      list[#list + 1], order[key] = key, table.concat(parts, "\0")
    end
    table.sort(list, function(a, b) return order[a] < order[b] end)
    keys._sorted = list
  end
  return keys._sorted
end

function KeySet:__index(field)
  if type(field) == "number" then return sorted(self)[field] end
  return KeySet[field]
end

function KeySet:__len() return #sorted(self) end
KeySet.size = KeySet.__len

-- The keys that it has now, so that the loop may change the set.
function KeySet:__pairs() return ipairs(sorted(self)) end

function KeySet:append(added)
  for _, key in ipairs(getmetatable(added) == Key and { added } or added) do self._keys[key.name] = key end
  self._sorted = nil
end

function KeySet:lookup(name)
  name = kdb.Key(name).name
  for _, prefix in ipairs(name:match("^/") and { "proc:", "dir:", "user:", "system:", "default:" } or {}) do
    if self._keys[prefix .. name] then return self._keys[prefix .. name] end
  end
  return self._keys[name]
end

function KeySet:remove(name)
  local key = self:lookup(name)
  if key then self._keys[key.name], self._sorted = nil, nil end
  return key
end

function KeySet:cut(parent)
  local taken, root = kdb.KeySet(), kdb.Key(parent)
  for name, key in pairs(self._keys) do
    if key:isBelowOrSame(root) then taken._keys[name], self._keys[name], self._sorted = key, nil, nil end
  end
  return taken
end

function KeySet:clear() self._keys, self._sorted = {}, nil end
`;
