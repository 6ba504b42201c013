"""What the browser shows. A name goes in only as text or as a prop's value, never into markup."""
