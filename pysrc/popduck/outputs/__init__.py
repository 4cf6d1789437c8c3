"""What people see: the report, exports, the summary of a build and the SQL shell."""
