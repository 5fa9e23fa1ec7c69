-- orders: every row of orders as a JavaScript object
SELECT * FROM orders;
