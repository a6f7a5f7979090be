import { BINDING } from "./binding.js";

/** The program that speaks ELEKTRA_PROCESS v1 for a script. */
export const HOST: string = String.raw`# encoding: utf-8
${BINDING}
class Kdb::Host
  OPERATIONS = %w[open get set error close].freeze

  # The protocol moves to descriptors of its own, out of the way of all that the script prints or starts.
  def initialize
    @requests, @answers = STDIN.dup.binmode, STDOUT.dup.binmode
    STDIN.reopen(File::NULL)
    STDOUT.reopen(STDERR)
    @answers.sync = STDOUT.sync = true
  end

  def serve
    @requests.gets
    contract = OPERATIONS.map { |name| Kdb::Key.new("system:/elektra/modules/process/exports/has/#{name}", value: "1") }
    @answers.write("ELEKTRA_PROCESS ACK v1\nruby\n", dump(contract))
    while OPERATIONS.include?(operation = @requests.gets&.chomp)
      parent = read_keys.first
      @answers.write(answer(operation, parent, operation == "close" ? nil : read_keys))
    end
  end

  private

  def read_keys
    keys = []
    @requests.readline
    until (line = @requests.readline) == "$end\n"
      command, *kind, name_size, value_size = line.split
      name, value = [name_size, value_size].map { |size| @requests.read(size.to_i + 1)[0...-1] }
      if command == "$key"
        keys << Kdb::Key.new(name, value: kind == ["binary"] ? value : Kdb::Name.text(value))
      else
        is_mark = name == "binary" && keys.last.is_binary?
        keys.last.value = nil if is_mark && keys.last.value.empty?
        keys.last[name] = Kdb::Name.text(value) unless is_mark && value.empty?
      end
    end
    Kdb::KeySet.new(keys)
  end

  def entry(command, name, value)
    ["$#{command} #{name.bytesize} #{value.bytesize}", name, value, ""].map(&:b).join("\n")
  end

  def dump(keys)
    entries = keys.flat_map do |key|
      [
        entry(key.is_binary? ? "key binary" : "key string", key.name, key.value.to_s),
        key.value.nil? ? entry("meta", "binary", "") : "",
        *key.meta.map { |meta| entry("meta", meta.name, meta.value) },
      ]
    end
    ["kdbOpen 2\n", *entries, "$end\n"].join
  end

  def start(config, parent)
    @script = config.lookup("/script").value
    load @script
    @plugin = Kdb::Plugin.defined or raise NameError, "The script must call Kdb::Plugin.define"
    call("check_conf", parent, config) == -1 ? -1 : call("open", parent)
  end

  def call(method, *arguments)
    @plugin.public_send(method, *arguments) if @plugin.respond_to?(method)
  end

  def answer(operation, parent, keys)
    status = operation == "open" ? start(keys, parent) : call(operation, *[keys, parent].compact)
    message(operation, status == -1 ? "error" : "success", parent, keys)
  rescue StandardError, ScriptError, SystemStackError => error
    line = error.backtrace_locations&.find { |place| place.path == @script }&.lineno
    parent = Kdb::Key.new
    parent.set_error(@plugin ? "C01330" : "C01200", "#{error.class}: #{error.message} (#{[@script, line].compact.join(":")})")
    message(operation, "error", parent, [])
  end

  def message(operation, result, parent, keys)
    "#{result}\n" + dump([parent]) + (%w[open close].include?(operation) ? "" : dump(keys))
  end
end

Kdb::Host.new.serve
`;
