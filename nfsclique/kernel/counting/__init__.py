"""The kernel's loop for counting and listing. Only those questions compile it."""
