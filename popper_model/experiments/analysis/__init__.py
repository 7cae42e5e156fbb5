"""From stored runs to tables, intervals, plots and sentences."""
