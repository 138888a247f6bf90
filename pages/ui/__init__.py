"""What the pages share: router, sign-in gate, session and widgets."""
