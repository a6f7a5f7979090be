import os
import kdb


class ElektraPlugin:
    def open(self, config, errorKey):
        self.log = config.lookup("/log")

    def get(self, returned, parentKey):
        for key in returned:
            if key.hasMeta("reverse"):
                key.value = key.value[::-1]
            if key.getMeta("deprecated"):
                parentKey.addWarning("C03200", "It is deprecated", key)
        return 1

    def set(self, returned, parentKey):
        for key in returned:
            if key.hasMeta("reverse"):
                key.value = key.value[::-1]
            if key.value == "bad":
                parentKey.setError("C03100", "It is bad", key)
                return -1
            if key.value == "throw":
                raise ValueError("on request")
            if key.value == "exit":
                os._exit(3)
            if key.value == "print":
                print("one")
                os.system("cat; echo two")
        return 1

    def error(self, returned, parentKey):
        with open(self.log.value, "w") as log:
            log.write("rollback of " + parentKey.name)
