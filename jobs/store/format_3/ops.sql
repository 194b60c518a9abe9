-- A link that has been used stands for the device that it signed in. `made_on` is the device on which the link was
-- made, `browser` a few words that describe the device, and `ended_at` when it was signed out. `in_cookie` is 1 where
-- the device's cookie names this row, which those of format 2 do not.
ALTER TABLE invitations ADD COLUMN made_on TEXT;
ALTER TABLE invitations ADD COLUMN browser TEXT;
ALTER TABLE invitations ADD COLUMN ended_at TEXT;
ALTER TABLE invitations ADD COLUMN in_cookie INTEGER NOT NULL DEFAULT 0;
