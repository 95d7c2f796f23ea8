CREATE TABLE channels (channelID INTEGER PRIMARY KEY, longName TEXT, units TEXT);
INSERT INTO channels VALUES (1, 'Temperature', '°C'), (2, 'Pressure', 'dbar'), (3, 'Sea pressure', 'dbar');
CREATE TABLE data (tstamp long, channel01 DOUBLE, channel02 DOUBLE);
INSERT INTO data VALUES (1768478400000, 11.2, 15.2);
CREATE TABLE burstData (tstamp long, channel02 DOUBLE);
INSERT INTO burstData VALUES (1768478400000, 15.1), (1768478400167, NULL), (1768478400333, 15.3);
