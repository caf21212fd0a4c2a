"""The plugins that ship with orsched. They use only `orsched.plugin_api`, as any other plugin would."""
