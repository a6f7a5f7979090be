function elektraGet(returned, parentKey)
  for position, old in ipairs(returned:cut(parentKey)) do
    local key = kdb.Key(old.name, kdb.KEY_META, "position", position - 1, kdb.KEY_META, "basename", old.basename)
    if old:isBinary() then key.binary = old.value else key.string = old.value end
    for _, entry in ipairs(old:getMeta()) do key:setMeta(entry.name, entry.value) end
    if old:isDirectBelow(parentKey) then
      key.name = parentKey.name
      key:addBaseName(old.basename)
    end
    returned:append(key:dup())
  end
end
