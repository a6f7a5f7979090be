import kdb


class ElektraPlugin:
    def get(self, returned, parentKey):
        for position, old in enumerate(returned.cut(parentKey)):
            key = kdb.Key(old.name, kdb.KEY_VALUE, old.value, kdb.KEY_META, "position", position)
            for entry in old.getMeta():
                key.setMeta(entry.name, entry.value)
            key.setMeta("basename", old.basename)
            if old.isDirectBelow(parentKey):
                key.name = parentKey.name
                key.addBaseName(old.basename)
            returned.append(key.dup())
