/** What `require "kdb"` gives to scripts. */
export const BINDING: string = String.raw`
module Kdb
  NAMESPACES = ["", "meta:", "spec:", "proc:", "dir:", "user:", "system:", "default:"].freeze

  # Regular expressions refuse a string with stray bytes, so names are taken apart as bytes.
  module Name
    def self.text(bytes)
      bytes.dup.force_encoding(Encoding::UTF_8)
    end

    def self.split(name)
      namespace, slash, path = name.to_s.b.partition("/")
      raise ArgumentError, "#{name.inspect} is not a key name" if slash.empty? || !NAMESPACES.include?(namespace)
      parts = path.scan(%r{(?:\\.|[^/\\])+}m)
      [namespace, parts.map { |part| part.match?(/\A#[1-9]\d+\z/) ? "#" + "_" * (part.size - 2) + part[1..] : part }]
    end

    def self.escape(part)
      return "%" if part.empty?
      part.match?(/\A(?:\.\.?|%|#[1-9]\d+)\z/) ? "\\" + part : part.gsub(%r{[/\\]}) { |sign| "\\" + sign }
    end

    def self.unescape(part)
      part == "%" ? "" : part.gsub(/\\(.)/, '\1')
    end

    def self.of_meta(name)
      text("meta:/" + split("/" + name.to_s.delete_prefix("meta:/")).last.join("/"))
    end
  end

  # Its value is text, a string whose encoding is BINARY, or nil.
  class Key
    attr_accessor :value

    def initialize(name = "/", options = {})
      self.name = name
      @value = options.fetch(:value, "")
      @entries = {}
      @warnings = 0
      options.each { |entry, text| self[entry] = text unless entry == :value }
    end

    def initialize_copy(_)
      @parts, @value, @entries = @parts.dup, @value.dup, @entries.dup
    end

    def name
      Name.text(@namespace + "/" + @parts.join("/"))
    end
    alias to_s name

    def name=(name)
      @namespace, @parts = Name.split(name)
    end

    def basename
      Name.text(Name.unescape(@parts.last || ""))
    end

    def add_basename(part)
      @parts << Name.escape(part.to_s.b)
    end

    def add_name(path)
      self.name = "#{name}/#{path}"
    end

    def is_below_or_same?(other)
      namespace, parts = Name.split(other)
      (namespace == @namespace || namespace.empty? || @namespace.empty?) && @parts.first(parts.size) == parts
    end

    def is_below?(other)
      is_below_or_same?(other) && @parts.size > Name.split(other).last.size
    end

    def is_direct_below?(other)
      is_below_or_same?(other) && @parts.size == Name.split(other).last.size + 1
    end

    def is_binary?
      @value.nil? || (@value.is_a?(String) && @value.encoding == Encoding::BINARY)
    end

    def is_string?
      !is_binary?
    end

    def [](entry)
      @entries[Name.of_meta(entry)]
    end
    alias get_meta []

    def []=(entry, text)
      text.nil? ? del_meta(entry) : @entries[Name.of_meta(entry)] = text.to_s
    end
    alias set_meta []=

    def has_meta?(entry)
      !self[entry].nil?
    end

    def del_meta(entry)
      @entries.delete(Name.of_meta(entry))
    end

    def meta
      KeySet.new(@entries.map { |entry, text| Key.new(entry, value: text) })
    end

    def set_error(code, reason, key = nil)
      report("error", code, reason, key)
    end

    def add_warning(code, reason, key = nil)
      report("warnings/##{(@warnings += 1) - 1}", code, reason, key)
    end

    def sort_key
      [NAMESPACES.index(@namespace), @parts.map { |part| Name.unescape(part) }]
    end

    private def report(at, code, reason, key)
      { number: code, reason: reason, key: key }.each { |field, text| self["#{at}/#{field}"] = text }
      nil
    end
  end

  class KeySet
    include Enumerable

    def initialize(keys = [])
      @keys = {}
      append(keys)
    end

    def initialize_copy(_)
      @keys = @keys.dup
    end

    def append(keys)
      (keys.is_a?(Key) ? [keys] : keys).each { |key| @keys[key.name] = key }
      self
    end
    alias << append

    def each(&block)
      @keys.values.sort_by(&:sort_key).each(&block)
    end

    def [](position)
      to_a[position]
    end

    def size
      @keys.size
    end
    alias length size

    def empty?
      @keys.empty?
    end

    def lookup(name)
      name = Key.new(name).name
      prefixes = name.start_with?("/") ? ["proc:", "dir:", "user:", "system:", "default:", ""] : [""]
      @keys.values_at(*prefixes.map { |prefix| prefix + name }).compact.first
    end

    def delete(name)
      @keys.delete(lookup(name)&.name)
    end

    def cut(parent)
      KeySet.new(@keys.select { |_, key| key.is_below_or_same?(parent) }.map { |name, _| @keys.delete(name) })
    end

    def clear
      @keys.clear
      self
    end
  end

  class Plugin
    class << self
      attr_reader :defined

      def define(name, &block)
        @defined = new
        @defined.instance_variable_set(:@plugin_name, name.to_s)
        @defined.instance_eval(&block)
      end
    end
  end
end
$LOADED_FEATURES << "kdb.rb"
`;
