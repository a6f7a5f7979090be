require("kdb")

local log

function elektraOpen(config, errorKey)
  log = config:lookup("/log")
end

function elektraGet(returned, parentKey)
  for _, key in ipairs(returned) do
    if key:hasMeta("reverse") then key.value = key.value:reverse() end
    if key:getMeta("deprecated") then parentKey:addWarning("C03200", "It is deprecated", key) end
  end
  return 1
end

function elektraSet(returned, parentKey)
  for _, key in pairs(returned) do
    if key:hasMeta("reverse") then key.value = key.value:reverse() end
    if key.value == "bad" then
      parentKey:setError("C03100", "It is bad", key)
      return -1
    end
    if key.value == "throw" then error("on request") end
    if key.value == "exit" then os.exit(3) end
    if key.value == "print" then
      io.write("o")
      io.stdout:write("n")
      print("e")
      os.execute("cat; printf t")
      io.popen("cat", "w"):write("wo\n"):close()
    end
  end
  return 1
end

function elektraError(returned, parentKey)
  io.open(log.value, "w"):write("rollback of " .. parentKey.name):close()
end
