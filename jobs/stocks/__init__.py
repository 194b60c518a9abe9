"""One stock's stored data, and the report made from them."""
