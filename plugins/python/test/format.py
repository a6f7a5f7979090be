import kdb

CONTRACT = "system:/elektra/modules/python"


class ElektraPlugin:
    def get(self, returned, parentKey):
        if parentKey.name == CONTRACT:
            return returned.append(kdb.Key(CONTRACT + "/infos/placements", "getstorage setstorage"))
        with open(parentKey.value) as file:
            for line in file:
                name, value = line.rstrip("\n").split(" ", 1)
                key = kdb.Key(parentKey.name, value)
                key.addBaseName(name)
                returned.append(key)

    def set(self, returned, parentKey):
        with open(parentKey.value, "w") as file:
            file.writelines(f"{key.basename} {key.value}\n" for key in returned)
