import { BINDING } from "./binding.js";

/** The program that speaks ELEKTRA_PROCESS v1 for a script. */
export const HOST: string = String.raw`${BINDING}
local FUNCTIONS = { open = "elektraOpen", get = "elektraGet", set = "elektraSet", error = "elektraError", close = "elektraClose" }
local requests, answers = io.stdin, io.stdout

-- Lua cannot move descriptors, so each way to the standard input and output is led elsewhere.
local execute, popen = os.execute, io.popen
io.stdin, io.stdout = io.input("/dev/null"), io.output(io.stderr)
function print(...)
  local words = table.pack(...)
  for at = 1, words.n do words[at] = tostring(words[at]) end
  io.stderr:write(table.concat(words, "\t"), "\n")
end
function os.execute(command) return execute(command and "exec </dev/null >&2; " .. command) end
function io.popen(command, mode) return popen((mode == "w" and "exec >&2; " or "exec </dev/null; ") .. command, mode) end

local function readField(size)
  return requests:read(tonumber(size) + 1):sub(1, -2)
end

local function readKeys()
  local keys, key = kdb.KeySet(), nil
  requests:read("l")
  for line in requests:lines() do
    if line == "$end" then return keys end
    local command, nameSize, valueSize = line:match("^(.*) (%d+) (%d+)$")
    local name, value = readField(nameSize), readField(valueSize)
    if command == "$meta" then
      local isMark = name == "binary" and key:isBinary()
      if isMark and key.value == "" then key.value = nil end
      if not isMark or value ~= "" then key:setMeta(name, value) end
    else
      key = kdb.Key(name)
      key[command == "$key binary" and "binary" or "string"] = value
      keys:append(key)
    end
  end
end

local function dump(keys)
  local pieces = { "kdbOpen 2\n" }
  local function add(command, name, value)
    pieces[#pieces + 1] = ("$%s %d %d\n"):format(command, #name, #value) .. name .. "\n" .. value .. "\n"
  end
  for _, key in ipairs(keys) do
    add(key:isBinary() and "key binary" or "key string", key.name, key.value or "")
    if key.value == nil then add("meta", "binary", "") end
    for name, value in pairs(key._meta) do add("meta", name, value) end
  end
  return table.concat(pieces) .. "$end\n"
end

local isLoaded = false

local function call(operation, parent, keys)
  if operation == "open" then
    local script = keys:lookup("/script").value
    package.path = script:match("^.*/") .. "?.lua;" .. package.path
    dofile(script)
    -- A script with a misspelled name would let every value pass.
    for _, name in pairs(FUNCTIONS) do isLoaded = isLoaded or rawget(_G, name) ~= nil end
    if not isLoaded then error(script .. " must define elektraGet, elektraSet or another of a plugin's functions", 0) end
  end
  local method = rawget(_G, FUNCTIONS[operation])
  if method and operation == "close" then return method(parent) end
  return method and method(keys, parent)
end

local function answer(operation, parent, keys)
  local isFine, status = pcall(call, operation, parent, keys)
  if not isFine then parent:setError(isLoaded and "C01330" or "C01200", tostring(status)) end
  local result = (not isFine or status == -1 or status == false) and "error\n" or "success\n"
  return result .. dump({ parent }) .. ((operation == "open" or operation == "close") and "" or dump(keys))
end

local contract = {}
for name in pairs(FUNCTIONS) do contract[#contract + 1] = kdb.Key("system:/elektra/modules/process/exports/has/" .. name, "1") end
requests:read("l")
answers:write("ELEKTRA_PROCESS ACK v1\nlua\n", dump(contract)):flush()
for operation in requests:lines() do
  if not FUNCTIONS[operation] then break end
  local parent = readKeys()[1]
  answers:write(answer(operation, parent, operation ~= "close" and readKeys() or nil)):flush()
end
`;
