"""The forecast models, the contract that each keeps, their register, and the ensemble that pools them."""
