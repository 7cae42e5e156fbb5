"""What the page shows, as plain data for the components in `vue/`."""
