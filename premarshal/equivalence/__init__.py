"""The suite that holds the fast layer to the reference: `premarshal.verify`."""
