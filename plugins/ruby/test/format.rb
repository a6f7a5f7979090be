Kdb::Plugin.define :format do
  def get(returned, parent)
    File.foreach(parent.value, chomp: true) do |line|
      name, value = line.split(" ", 2)
      key = Kdb::Key.new(parent.name, value: value)
      key.add_basename name
      returned << key
    end
  end

  def set(returned, parent)
    File.write(parent.value, returned.map { |key| "#{key.basename} #{key.value}\n" }.join)
  end
end
