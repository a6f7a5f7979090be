Kdb::Plugin.define :rebuild do
  def get(returned, parent)
    contract = "system:/elektra/modules/ruby"
    return returned << Kdb::Key.new("#{contract}/infos/placements", value: "postgetstorage") if parent.name == contract
    returned.cut(parent).each_with_index do |old, position|
      key = Kdb::Key.new(old.name, value: old.value, position: position, basename: old.basename)
      old.meta.each { |entry| key[entry.name] = entry.value }
      if old.is_direct_below? parent
        key.name = parent.name
        key.add_basename old.basename
      end
      returned << key.dup
    end
  end
end
