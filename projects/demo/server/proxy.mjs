// The development server's way to the backend that `npm start` has started.
export default { '/api/**': { target: process.env.SHOP_BACKEND } };
