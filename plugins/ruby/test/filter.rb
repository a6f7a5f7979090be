require "kdb"

Kdb::Plugin.define :filter do
  def check_conf(error_key, config)
    @log = config.lookup("/log")
    nil
  end

  def get(returned, parent)
    contract = "system:/elektra/modules/ruby"
    if parent.name == contract
      return returned << Kdb::Key.new("#{contract}/infos/placements", value: "postgetstorage presetstorage postrollback")
    end
    returned.each do |key|
      key.value = key.value.reverse if key.has_meta? "reverse"
      parent.add_warning("C03200", "It is deprecated", key) if key["deprecated"]
    end
  end

  def set(returned, parent)
    returned.each do |key|
      key.value = key.value.reverse if key.has_meta? "reverse"
      case key.value
      when "bad" then parent.set_error("C03100", "It is bad", key)
      when "throw" then raise "on request"
      when "exit" then exit 3
      when "print"
        puts "one"
        system "cat; echo two"
      end
    end
  end

  def error(returned, parent)
    File.write(@log.value, "rollback of #{parent.name}")
  end
end
