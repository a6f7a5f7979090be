local CONTRACT = "system:/elektra/modules/lua"

function elektraGet(returned, parentKey)
  if parentKey.name == CONTRACT then return returned:append(kdb.Key(CONTRACT .. "/infos/provides", "storage")) end
  for line in io.lines(parentKey.value) do
    local name, value = line:match("^(.-) (.*)$")
    local key = kdb.Key(parentKey.name, value)
    key:addBaseName(name)
    returned:append(key)
  end
end

function elektraSet(returned, parentKey)
  local file = io.open(parentKey.value, "w")
  for _, key in ipairs(returned) do file:write(key.basename, " ", key.value, "\n") end
  file:close()
end
