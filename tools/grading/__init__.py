"""Glue around nbgrader: find submissions, mend their form, and keep the teacher's marks."""
